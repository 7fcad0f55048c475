"""Finding each ORDER BY, MIN and MAX in a query's text, and making it use the keys of `sort_keys.py`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from bianmu.query import sort_keys
from bianmu.query.masking import masked
from bianmu.query.syntax import VARIABLE

# The last line passes over what may look like a keyword: a variable, a language tag, a prefixed name or a mask.
_SORT = re.compile(
    rf"""(?P<order> ORDER\s+BY | ORDERBY(?![\w.-]*:) )
    | (?P<aggregate> MIN|MAX ) \s* \( (?: \s*DISTINCT(?![\w.-]*:) )?
    | {VARIABLE} | @[a-z-]+ | (?:[^\W\d_][\w.·-]{{0,100}})?:[\w.·%:-]* | _+""",
    re.IGNORECASE | re.VERBOSE,
)
# The start of a condition: a variable, or all up to the first bracket.
_CONDITION = re.compile(
    rf"""\s* (?! (?:LIMIT|OFFSET)\d | VALUES\s*\( )
    (?P<start> (?P<variable>{VARIABLE}) | (?P<name>NOT\s+EXISTS | [^\s(){{}}?$]*) \s* [({{] )""",
    re.IGNORECASE | re.VERBOSE,
)
_CALL = re.compile(r"\(\s*(?P<name>\w+)\s*\(")
_BRACKET = re.compile(r"[(){}]")
# Each gives only text, integers, doubles or truth values, and Oxigraph sorts any one of those rightly.
_FUNCTIONS_OF_ONE_TYPE = """STR LANG LCASE UCASE CONCAT SUBSTR REPLACE STRBEFORE STRAFTER MD5 SHA1 SHA256 STRUUID
    GROUP_CONCAT COUNT STRLEN YEAR MONTH DAY RAND BOUND CONTAINS STRSTARTS STRENDS REGEX""".split()


class _Edit(NamedTuple):
    start: int
    end: int
    text: str


def _end_of_brackets(syntax: str, inside: int) -> int | None:
    """Return the position just past the bracket that closes the one open at `inside`, or None if none does."""
    depth = 1
    for bracket in _BRACKET.finditer(syntax, inside):
        depth += 1 if bracket[0] in "({" else -1
        if depth == 0:
            return bracket.end()
    return None


def _is_of_one_type(bracketed: str) -> bool:
    """Tell whether an expression in brackets is one call of a function whose results need no key."""
    syntax = masked(bracketed)
    call = _CALL.match(syntax)
    if call is None or call["name"].upper() not in _FUNCTIONS_OF_ONE_TYPE:
        return False
    return syntax[_end_of_brackets(syntax, call.end()) :].strip() == ")"


def _bracketed_key(bracketed: str) -> str:
    expression = with_sort_keys(bracketed)
    return expression if _is_of_one_type(bracketed) else f"({sort_keys.sort_key(expression)})"


def _condition_edits(query: str, syntax: str, position: int) -> Iterator[_Edit]:
    """Yield an edit for each condition of the ORDER BY that ends at `position`."""
    while condition := _CONDITION.match(syntax, position):
        start = condition.start("start")
        end = condition.end() if condition["variable"] else _end_of_brackets(syntax, condition.end())
        if end is None:
            return
        if condition["variable"]:
            yield _Edit(start, end, f"({sort_keys.sort_key(condition['variable'])})")
        elif condition["name"].upper() in ("", "ASC", "DESC"):
            bracket = condition.end() - 1
            yield _Edit(bracket, end, _bracketed_key(query[bracket:end]))
        else:
            yield _Edit(start, end, _bracketed_key(f"({query[start:end]})"))
        position = end


def _aggregate_edits(query: str, syntax: str, call: re.Match[str]) -> Iterator[_Edit]:
    """Yield the edit for a MIN or a MAX, if it needs one."""
    end = _end_of_brackets(syntax, call.end())
    bracketed = "(" + query[call.end() : end]
    if end is not None and not _is_of_one_type(bracketed):
        yield _Edit(call.start(), end, sort_keys.min_or_max(call["aggregate"], with_sort_keys(bracketed)))


def with_sort_keys(query: str) -> str:
    """Return the query with every sort in it made safe for Oxigraph. What is not valid SPARQL stays invalid."""
    syntax = masked(query)
    pieces = []
    done = 0
    for found in _SORT.finditer(syntax):
        if found.start() < done:  # it lies within a condition that has been rewritten
            continue
        if found["order"]:
            edits = _condition_edits(query, syntax, found.end())
        elif found["aggregate"]:
            edits = _aggregate_edits(query, syntax, found)
        else:
            continue
        for edit in edits:
            pieces += [query[done : edit.start], edit.text]
            done = edit.end
    return "".join(pieces) + query[done:]
