"""Finding each ORDER BY, MIN and MAX in a query's text, and making it use the keys of `sort_keys.py`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from bianmu.query import sort_keys
from bianmu.query.syntax import KEYWORD_START, OPAQUE, VARIABLE, masked

_SORT = re.compile(
    rf"""{KEYWORD_START} (?: (?P<order>ORDER\s+BY | ORDERBY(?![\w.-]*:))
    | (?<!\.) (?P<aggregate>MIN|MAX) \s* \( (?:\s*DISTINCT(?![\w.-]*:))? )""",
    re.IGNORECASE | re.VERBOSE,
)
# The start of a condition: a variable, or all up to the first bracket.
_CONDITION = re.compile(
    rf"""\s* (?! (?:LIMIT|OFFSET)\d | VALUES\s*\( )
    (?P<start> (?P<variable>{VARIABLE}) | (?P<name>NOT\s+EXISTS | [^\s(){{}}?$]*) \s* [({{] )""",
    re.IGNORECASE | re.VERBOSE,
)
_CALL = re.compile(r"\(\s*(?P<name>\w+)\s*\(")
_TOKEN = re.compile(rf"{OPAQUE.pattern}|\w+|\S", re.DOTALL)
_END_OF_OPERAND = re.compile(r"""[\w)}"']\Z|.>\Z""")
# Each gives only text, integers, doubles or truth values, and Oxigraph sorts any one of those rightly.
_OF_ONE_TYPE = """STR LANG LCASE UCASE CONCAT SUBSTR REPLACE STRBEFORE STRAFTER MD5 SHA1 SHA256 STRUUID GROUP_CONCAT
    COUNT STRLEN YEAR MONTH DAY RAND BOUND CONTAINS STRSTARTS STRENDS REGEX""".split()


class _Edit(NamedTuple):
    start: int
    end: int
    text: str


def _closing(query: str, start: int) -> int | None:
    """Return where the bracket that is open at `start` has closed, or None if it never does.

    The expression is read token by token, since the `<1&&(?b>` of `?a<1&&(?b>2)` looks like an IRI.
    """
    brackets = [query[start - 1]]
    previous = "("
    position = start
    while brackets:
        found = _TOKEN.search(query, position)
        if found is None:
            return None
        token = found[0]
        if token.startswith("<") and "{" not in brackets and _END_OF_OPERAND.search(previous):
            token = "<"
        if token in "({":
            brackets.append(token)
        elif token in ")}":
            brackets.pop()
        position = found.start() + len(token)
        previous = previous if token.startswith("#") else token
    return position


def _is_of_one_type(bracketed: str) -> bool:
    call = _CALL.match(bracketed)
    if call is None or call["name"].upper() not in _OF_ONE_TYPE:
        return False
    return bracketed[_closing(bracketed, call.end()) :].strip() == ")"


def _key(bracketed: str) -> str:
    expression = with_sort_keys(bracketed)
    return expression if _is_of_one_type(bracketed) else f"({sort_keys.sort_key(expression)})"


def _conditions(query: str, position: int) -> Iterator[_Edit]:
    """Yield an edit for each condition of the ORDER BY that ends at `position`."""
    while condition := _CONDITION.match(masked(query[position:])):
        start = position + condition.start("start")
        opened = position + condition.end()
        end = opened if condition["variable"] else _closing(query, opened)
        if end is None:
            return
        if condition["variable"]:
            yield _Edit(start, end, f"({sort_keys.sort_key(condition['variable'])})")
        elif condition["name"].upper() in ("", "ASC", "DESC"):
            yield _Edit(opened - 1, end, _key(query[opened - 1 : end]))
        else:
            yield _Edit(start, end, _key(f"({query[start:end]})"))
        position = end


def _extreme(query: str, call: re.Match[str]) -> Iterator[_Edit]:
    rest = "(" + query[call.end() :]
    length = _closing(rest, 1)
    if length is not None and not _is_of_one_type(rest[:length]):
        replacement = sort_keys.extreme(call["aggregate"], with_sort_keys(rest[:length]))
        yield _Edit(call.start(), call.end() + length - 1, replacement)


def with_sort_keys(query: str) -> str:
    """Return the query with every sort in it made safe for Oxigraph. What is not valid SPARQL stays invalid."""
    pieces = []
    done = 0
    for sort in _SORT.finditer(masked(query)):
        if sort.start() < done:
            continue  # it lies within a condition that has been rewritten
        edits = _conditions(query, sort.end()) if sort["order"] else _extreme(query, sort)
        for edit in edits:
            pieces += [query[done : edit.start], edit.text]
            done = edit.end
    return "".join(pieces) + query[done:]
