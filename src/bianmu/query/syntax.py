"""Looking at a query's text without running it."""

import re

from bianmu.model.errors import UsageError
from bianmu.model.namespaces import PREFIXES
from bianmu.model.text import Text

_STRING = (
    r'"""(?:[^"\\]|\\.|"(?!""))*"""'
    + r"|'''(?:[^'\\]|\\.|'(?!''))*'''"
    + r'|"(?:[^"\\\n]|\\.)*"'
    + r"|'(?:[^'\\\n]|\\.)*'"
)
_OPAQUE = re.compile(rf'{_STRING}|<[^<>"{{}}|^`\\\s]*>|#[^\n]*', re.DOTALL)
_UPDATE = re.compile(r"(^|[\s;])(INSERT|DELETE|LOAD|CLEAR|DROP|CREATE|MOVE|COPY|ADD)\s", re.IGNORECASE)
_PREFIXED = re.compile(r"(?<![\w:.-])([^\W\d_][\w-]{0,99}):")


def _blank(opaque: re.Match[str]) -> str:
    filler = " " if opaque[0].startswith("#") else "_"
    return filler * len(opaque[0])


def masked(query: str) -> str:
    """The query with its strings, IRIs and comments blanked, so that what is left is syntax, at the same offsets."""
    return _OPAQUE.sub(_blank, query)


def _declares(syntax: str, prefix: str) -> bool:
    return bool(re.search(rf"(?i:PREFIX)\s+{prefix}:", syntax))


def with_prefixes(query: str) -> str:
    """The query for a store that doesn't know our prefixes, on the same lines."""
    syntax = masked(query)
    used = [name for name in PREFIXES if f"{name}:" in syntax and not _declares(syntax, name)]
    return "".join(f"PREFIX {name}: <{PREFIXES[name]}> " for name in used) + query


def _cause(syntax: str, parser_says: str) -> Text:
    if "Prefix not found" in parser_says:
        for name in _PREFIXED.findall(syntax):
            if name not in PREFIXES and not _declares(syntax, name):
                return Text("the prefix {name}: is not declared", "前缀 {name}: 未声明").fill(name=name)
    brief = " ".join(parser_says.split())[:120]
    return Text(brief, brief)


def syntax_error(query: str, error: SyntaxError) -> UsageError:
    syntax = masked(query)
    if _UPDATE.search(syntax):
        return UsageError(
            "updates are refused: the graph is derived from the records", "不接受更新操作：图数据由记录生成"
        )
    located = re.match(r"error at (\d+):(\d+): (.*)", str(error), re.DOTALL)
    if not located:
        return UsageError(f"the query is not valid: {error}", f"查询有误：{error}")
    line, column, parser_says = located.groups()
    cause = _cause(syntax, parser_says)
    return UsageError(
        f"syntax error at line {line}, column {column}: {cause.en}",
        f"查询第 {line} 行第 {column} 列有语法错误：{cause.zh}",
    )
