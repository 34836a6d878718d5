"""The parser of guards and assignments.

guard      = or {OPERATOR or}
or         = and {("||" | "OR") and}
and        = not {("&&" | "AND") not}
not        = ("!" | "NOT") not | "(" guard ")" | call
assignment = call {"," call}
call       = NAME ["(" [argument {"," argument}] ")"]
argument   = NUMBER | NAME
"""

import re
from collections.abc import Callable
from math import isfinite
from typing import NamedTuple
from unicodedata import normalize

from simsoccer.core.errors import InputError

AND, OR, NOT = "&&", "||", "!"

_LONGEST, _MOST_TOKENS, _DEEPEST = 4000, 300, 30
_SPELLED = {"and": AND, "or": OR, "not": NOT}
_NAME = re.compile(r"[^\W\d]\w*(?:-[^\W\d]\w*)*")  # The report spells one "time-outReached".
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_TOKEN = re.compile(
    rf"//[^\n]*|/\*.*?\*/|({_NAME.pattern}|{_NUMBER.pattern}|&&|\|\||[<>=!:]=|\S)", flags=re.DOTALL
)


class Call(NamedTuple):
    name: str
    arguments: tuple[float | str, ...] = ()


class Operation(NamedTuple):
    operator: str  # AND, OR, NOT, or the name of a team's own
    operands: tuple["Call | Operation", ...]


Expression = Call | Operation


def parse_guard(text: str) -> Expression | None:
    """None if it is blank. Whatever is wrong raises an InputError."""
    parser = _Parser(text)
    if not parser.next:
        return None
    expression = parser.guard(0)
    parser.expect("", "AND, OR or the end")
    return expression


def parse_assignment(text: str) -> list[Call]:
    parser = _Parser(text)
    calls = [parser.call()] if parser.next else []
    while parser.accept(",") and parser.next:
        calls.append(parser.call())
    parser.expect("", "a comma or the end")
    return calls


class _Parser:
    def __init__(self, text: str) -> None:
        plain = normalize("NFKC", text[:_LONGEST]).replace("\u2212", "-")
        tokens = [token for token in _TOKEN.findall(plain) if token]
        if len(text) > _LONGEST or len(tokens) > _MOST_TOKENS:
            raise InputError("it is too long. Split it over several transitions.")
        self._tokens = ["", *(_SPELLED.get(token.casefold(), token) for token in reversed(tokens))]

    @property
    def next(self) -> str:
        """Empty at the end."""
        return self._tokens[-1]

    def accept(self, token: str) -> bool:
        found = self.next == token
        if found and token:
            self._tokens.pop()
        return found

    def expect(self, token: str, wanted: str) -> None:
        if not self.accept(token):
            raise self._unexpected(wanted)

    def guard(self, depth: int) -> Expression:
        def either() -> Expression:
            return self._chain(OR, lambda: self._chain(AND, lambda: self._negation(depth)))

        expression = either()
        while _NAME.fullmatch(self.next):
            operator = self._tokens.pop()
            if self.next in ("", ")"):
                raise InputError(f"'{operator}' follows a predicate. Put AND or OR between them.")
            expression = Operation(operator, (expression, either()))
        return expression

    def _chain(self, operator: str, operand: Callable[[], Expression]) -> Expression:
        operands = [operand()]
        while self.accept(operator):
            operands.append(operand())
        return Operation(operator, tuple(operands)) if len(operands) > 1 else operands[0]

    def _negation(self, depth: int) -> Expression:
        if depth > _DEEPEST:
            raise InputError("it is nested too deeply. Split it over several transitions.")
        if self.accept(NOT):
            return Operation(NOT, (self._negation(depth + 1),))
        if not self.accept("("):
            return self.call()
        expression = self.guard(depth + 1)
        self.expect(")", "')'")
        return expression

    def call(self) -> Call:
        if not _NAME.fullmatch(self.next):
            raise self._unexpected("a name")
        name, arguments = self._tokens.pop(), []
        if self.accept("(") and not self.accept(")"):
            arguments.append(self._argument())
            while self.accept(","):
                arguments.append(self._argument())
            self.expect(")", "a comma or ')'")
        return Call(name, tuple(arguments))

    def _argument(self) -> float | str:
        if _NUMBER.fullmatch(self.next) and isfinite(float(self.next)):
            return float(self._tokens.pop())
        if _NAME.fullmatch(self.next):
            return self._tokens.pop()
        raise self._unexpected("a number or a name")

    def _unexpected(self, wanted: str) -> InputError:
        token = self.next
        if (token and token[0] in "<>=:+-*/%[?") or token == "!=":
            return InputError(
                f"'{token:.20}' is not supported: there are no variables, clocks or arithmetic. "
                "Use predicates, actions and timeOut(seconds)."
            )
        return InputError(f"found {repr(token[:40]) if token else 'the end'}. Write {wanted} there.")
