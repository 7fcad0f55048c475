"""Writing a value into a query wherever a variable stands, while the results keep that variable's column.

With 1998 for `?y`, the first of these becomes the second. Where a SELECT names the bare variable, its WHERE is wrapped
together with a VALUES line that fills the column. Everywhere else the value takes the variable's place.

    SELECT ?r ?y { ?r bm:year ?y }
    SELECT ?r ?y { { ?r bm:year 1998 } VALUES ?y { 1998 } }
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from bianmu.model.errors import UsageError
from bianmu.query.masking import masked
from bianmu.query.syntax import KEYWORD_END, KEYWORD_START, VARIABLE

_TOKEN = re.compile(
    rf"""(?P<bound>{KEYWORD_START}BOUND\s*\(\s*{VARIABLE}\s*\))
    | (?P<assignment>{KEYWORD_START}AS\s*{VARIABLE})
    | (?P<table>{KEYWORD_START}VALUES\s*(?:{VARIABLE}|\([^()]*\)))
    | (?P<variable>{VARIABLE})
    | (?P<select>{KEYWORD_START}SELECT{KEYWORD_END})
    | (?P<sign>[{{}}()*])""",
    re.IGNORECASE | re.VERBOSE,
)


class _Edit(NamedTuple):
    start: int
    end: int
    text: str


@dataclass
class _Scope:
    """What lies directly within one pair of braces, or outside all of them."""

    start: int
    is_select: bool = False  # it holds a SELECT with its clauses, and no patterns
    parentheses: int = 0
    pattern: tuple[int, int] | None = None  # where the SELECT's WHERE starts and ends
    names_it: bool = False  # a clause has the bare variable, which must then stay one
    selects_all: bool = False
    contains_it: bool = False


def _names(text: str) -> list[str]:
    return [variable[1:] for variable in re.findall(VARIABLE, text)]


class _Substitution:
    def __init__(self, name: str, term: str) -> None:
        self._name = name
        self._term = term
        self._values = f" VALUES ?{name} {{ {term} }} "
        self._scopes = [_Scope(0)]

    def _keep_column(self, scope: _Scope) -> Iterator[_Edit]:
        if scope.pattern and (scope.names_it or (scope.selects_all and scope.contains_it)):
            start, end = scope.pattern
            yield _Edit(start, start, "{ ")
            yield _Edit(end, end, self._values + "}")

    def _close(self, end: int) -> Iterator[_Edit]:
        closed = self._scopes.pop()
        yield from self._keep_column(closed)
        outer = self._scopes[-1]
        outer.contains_it |= closed.contains_it
        if outer.is_select and not outer.parentheses and not outer.pattern:
            outer.pattern = (closed.start, end)

    def _sign(self, token: re.Match[str]) -> Iterator[_Edit]:
        scope = self._scopes[-1]
        if token[0] == "{":
            self._scopes.append(_Scope(token.start()))
        elif token[0] == "}" and len(self._scopes) > 1:
            yield from self._close(token.end())
        elif token[0] == "*":
            scope.selects_all |= not scope.parentheses
        else:
            scope.parentheses += 1 if token[0] == "(" else -1

    def _occurrence(self, token: re.Match[str]) -> Iterator[_Edit]:
        scope = self._scopes[-1]
        scope.contains_it = True
        if token["assignment"]:
            raise UsageError(
                f"?{self._name} can't be bound, since the query gives it a value with AS",
                f"无法绑定 ?{self._name}：查询已用 AS 为其赋值",
            )
        if token["bound"]:
            yield _Edit(*token.span(), " (true) ")
        elif scope.is_select and not scope.parentheses:
            scope.names_it = True
        elif token["table"]:  # only its rows with this value are left
            yield _Edit(token.start(), token.start(), self._values)
        else:
            yield _Edit(*token.span(), f" {self._term} ")

    def edits(self, syntax: str) -> Iterator[_Edit]:
        for token in _TOKEN.finditer(syntax):
            if token["select"]:
                self._scopes[-1].is_select = True
            elif token["sign"]:
                yield from self._sign(token)
            elif self._name in _names(token[0]):
                yield from self._occurrence(token)
        yield from self._keep_column(self._scopes[0])


def mentions(query: str, name: str) -> bool:
    return name in _names(masked(query))


def substituted(query: str, name: str, term: str) -> str:
    """`term` is written as in SPARQL. The query keeps its lines."""
    edits = sorted(_Substitution(name, term).edits(masked(query)))
    pieces = []
    done = 0
    for edit in edits:
        pieces += [query[done : edit.start], edit.text]
        done = edit.end
    return "".join(pieces) + query[done:]
