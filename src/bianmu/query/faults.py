"""Where a query's syntax error is, and what it is.

Oxigraph reports the furthest character that it looked at, and it looks ahead by the length of each keyword that it
tries. So the query is parsed again with wide gaps between its words, where looking ahead can't reach the next one.
"""

import re
from bisect import bisect_right
from itertools import accumulate
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.errors import UsageError
from bianmu.model.namespaces import DEFAULT_BASE, PREFIXES
from bianmu.model.text import Text
from bianmu.query.masking import masked
from bianmu.query.nesting import check_nesting
from bianmu.query.syntax import declares, without_service

_UPDATE = re.compile(r"(^|[\s;])(INSERT|DELETE|LOAD|CLEAR|DROP|CREATE|MOVE|COPY|ADD)\s", re.IGNORECASE)
_PREFIXED = re.compile(r"(?<![\w:.-])([^\W\d_][\w-]{0,99}):")
_LOCATED = re.compile(r"error at (\d+):(\d+): (.*)", re.DOTALL)
_BROKEN_RULE = re.compile(r"(?<= )[A-Z][A-Za-z]+ [\w *-]{20,}")  # the parser lists a sentence among what it expected
_WORD = re.compile(r"[{}();,]|[^ \t\r\n{}();,]+\(?")  # Oxigraph allows no gap in COALESCE(
_ODD_SPACE = re.compile("[\u3000\u00a0]")
_GAP = " " * 20
_LONGEST_SHOWN = 30


class QuerySyntaxError(UsageError):
    """An error that an editor can point at. The line and the column count from 1."""

    line = 1
    column = 1


class _Fault(NamedTuple):
    offset: int
    word: str  # empty at the end of the query
    parser_says: str


def _offset(text: str, line: int, column: int) -> int:
    return sum(len(above) + 1 for above in text.split("\n")[: line - 1]) + column - 1


def _parse_error(query: str) -> re.Match[str] | None:
    check_nesting(query)
    try:
        ox.Store().query(without_service(query), prefixes=PREFIXES, base_iri=DEFAULT_BASE)
    except (SyntaxError, RuntimeError, ValueError) as error:
        return _LOCATED.match(str(error))
    return None


def parses(query: str) -> bool:
    return _parse_error(query) is None


def _fault(query: str) -> _Fault | None:
    spans = [word.span() for word in _WORD.finditer(masked(query))]
    spaced_words = [query[start:end] + _GAP for start, end in spans]
    spaced = "".join(spaced_words)
    error = _parse_error(spaced)
    if not error:
        return None
    word_ends = list(accumulate(map(len, spaced_words)))
    place = bisect_right(word_ends, _offset(spaced, int(error[1]), int(error[2])))
    if place == len(spans):
        return _Fault(spans[-1][1] if spans else 0, "", error[3])
    start, end = spans[place]
    return _Fault(start, query[start:end], error[3])


def _cause(syntax: str, fault: _Fault) -> Text:
    for name in _PREFIXED.findall(masked(fault.word)):
        if name not in PREFIXES and not declares(syntax, name):
            return Text("the prefix {name}: is not declared", "前缀 {name}: 未声明").fill(name=name)
    if "SELECT contains" in fault.parser_says:
        return Text(
            "the SELECT before this has a variable that is neither in GROUP BY nor counted or summed",
            "此前的 SELECT 中有变量既不在 GROUP BY 中，也不在 COUNT、SUM 等汇总函数内",
        )
    if rule := _BROKEN_RULE.search(fault.parser_says):
        return Text(rule[0], rule[0])
    if not fault.word:
        return Text(
            "the query ends too soon; is a bracket or a quote still open?", "查询不完整，括号或引号可能没有闭合"
        )
    return Text("“{word}” can't stand here", "此处不能写“{word}”").fill(word=fault.word[:_LONGEST_SHOWN])


def _unclosed_quote(syntax: str) -> int | None:
    found = re.search("[\"']", syntax)
    return found.start() if found else None


def _at(query: str, offset: int, cause: Text) -> QuerySyntaxError:
    line = query.count("\n", 0, offset) + 1
    column = offset - query.rfind("\n", 0, offset)
    error = QuerySyntaxError(
        f"syntax error at line {line}, column {column}: {cause.en}",
        f"查询第 {line} 行第 {column} 列有语法错误：{cause.zh}",
    )
    error.line = line
    error.column = column
    return error


def syntax_error(query: str, error: SyntaxError) -> UsageError:
    syntax = masked(query)
    if _UPDATE.search(syntax):
        return UsageError(
            "updates are refused: the graph is derived from the records", "不接受更新操作：图数据由记录生成"
        )
    fault = _fault(query)
    if fault is None:
        return UsageError(f"the query is not valid: {error}", f"查询有误：{error}")
    quote = _unclosed_quote(syntax)
    if quote is not None and quote <= fault.offset:
        return _at(query, quote, Text("this quote is not closed on its line", "此引号在本行内没有闭合"))
    if space := _ODD_SPACE.search(masked(fault.word)):
        cause = Text("this space is a full-width or no-break one", "此处是全角空格或不换行空格，请改为普通空格")
        return _at(query, fault.offset + space.start(), cause)
    return _at(query, fault.offset, _cause(syntax, fault))
