"""Blanking a query's strings, IRIs and comments, so that only its syntax is left to search."""

import re
from enum import Enum, auto

_STRING = (
    r'"""(?:[^"\\]|\\.|"(?!""))*"""'
    + r"|'''(?:[^'\\]|\\.|'(?!''))*'''"
    + r'|"(?:[^"\\\n]|\\.)*"'
    + r"|'(?:[^'\\\n]|\\.)*'"
)
_OPAQUE = re.compile(rf'{_STRING}|<[^<>"{{}}|^`\\\s]*>|#[^\r\n]*|\\[^\w\s]', re.DOTALL)
# The `<1&&(?b>` of `?a<1&&(?b>2)` has the form of an IRI. Between two comparisons there is always one of these signs.
_MAY_BE_COMPARISONS = re.compile(r"<[^<>\s(),&']*+[(),&'][^<>\s]*+>")
_TOKEN = re.compile(rf"(?P<opaque>{_OPAQUE.pattern})|<<\(|[?$@]?[\w:]+|\S", re.DOTALL)
_END_OF_OPERAND = re.compile(r"""[\w:)}"']\Z|.>\Z""")


class _Within(Enum):
    """What the innermost open bracket holds."""

    CLAUSES = auto()  # of a query or a subquery, where every round bracket holds an expression
    PATTERNS = auto()  # or a list, a path or a row of values
    EXPRESSION = auto()


class _Position:
    """Follows a query token by token, far enough to tell whether a `<` is a comparison."""

    def __init__(self) -> None:
        self._open = [_Within.CLAUSES]
        self._previous = ""
        self._awaits_expression = False  # after FILTER or BIND

    @property
    def is_after_operand(self) -> bool:
        is_in_expression = self._open[-1] is _Within.EXPRESSION
        return is_in_expression and self._previous != "DISTINCT" and bool(_END_OF_OPERAND.search(self._previous))

    def advance(self, token: str) -> None:
        word = token.upper()
        if word in ("(", "{", "<<("):
            may_be_expression = self._awaits_expression or self._open[-1] is not _Within.PATTERNS
            self._open.append(_Within.EXPRESSION if word == "(" and may_be_expression else _Within.PATTERNS)
            self._awaits_expression = False
        elif word in (")", "}") and len(self._open) > 1:
            self._open.pop()
        elif word == "SELECT":
            self._open[-1] = _Within.CLAUSES
        elif word in ("FILTER", "BIND"):
            self._awaits_expression = True
        self._previous = word


def _blank(opaque: re.Match[str]) -> str:
    filler = " " if opaque[0].startswith("#") else "_"
    return filler * len(opaque[0])


def _masked_token_by_token(query: str) -> str:
    position = _Position()
    pieces = []
    done = 0
    while token := _TOKEN.search(query, done):
        pieces.append(query[done : token.start()])
        is_comparison = token[0].startswith("<") and position.is_after_operand
        text = "<" if is_comparison else token[0]
        pieces.append(_blank(token) if token["opaque"] and not is_comparison else text)
        done = token.start() + len(text)
        if not text.startswith("#"):
            position.advance(text)
    return "".join(pieces) + query[done:]


def masked(query: str) -> str:
    """Return the query with its strings, IRIs and comments blanked, and all else at the same offsets."""
    if _MAY_BE_COMPARISONS.search(query):
        return _masked_token_by_token(query)
    return _OPAQUE.sub(_blank, query)
