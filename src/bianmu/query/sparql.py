"""SPARQL text: the library of questions, parameters, and running a query on a store."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.datafiles import data_folder
from bianmu.model.decoding import decode
from bianmu.model.errors import BianmuError, UsageError
from bianmu.model.namespaces import PREFIXES, XSD
from bianmu.model.text import Text
from bianmu.store.graph import INTERNAL

Results = ox.QuerySolutions | ox.QueryBoolean | ox.QueryTriples
_STRING = (
    r'"""(?:[^"\\]|\\.|"(?!""))*"""'
    + r"|'''(?:[^'\\]|\\.|'(?!''))*'''"
    + r'|"(?:[^"\\\n]|\\.)*"'
    + r"|'(?:[^'\\\n]|\\.)*'"
)
_OPAQUE = re.compile(rf'{_STRING}|<[^<>"{{}}|^`\\\s]*>|#[^\n]*', re.DOTALL)
_SERVICE = re.compile("(servi)c(e)", re.IGNORECASE)
_ESCAPED_LETTER = re.compile(r"(?<!\\)\\(?:u|U0000)00([46][1-9A-Fa-f]|[57][0-9Aa])")
_FROM = re.compile(r"(?<![\w:?$@.-])FROM(?=\s|__)", re.IGNORECASE)
_PARAMETER = re.compile(r"\bVALUES\s+[?$](\w+)\s*\{([^{}]*)\}", re.IGNORECASE)
_FORMS = {
    "integer": r"[+-]?[0-9]{1,18}",
    "decimal": r"[+-]?[0-9]{1,18}(\.[0-9]{1,18})?",
    "date": r"[0-9]{4}-[0-9]{2}-[0-9]{2}",
}


class Question(NamedTuple):
    name: str
    asks: Text
    text: str

    @property
    def parameters(self) -> dict[str, str]:
        """Each parameter with its default."""
        return {name: _lexical(self.text[start:end]) for name, start, end in _slots(self.text)}


def _lexical(term: str) -> str:
    return term.split('"')[1] if '"' in term else term.strip()


def masked(query: str) -> str:
    """The query with its strings, IRIs and comments blanked, so that what is left is syntax."""
    return _OPAQUE.sub(lambda match: (" " if match[0][0] == "#" else "_") * len(match[0]), query)


def _slots(query: str) -> list[tuple[str, int, int]]:
    """A parameter is a `VALUES` line with one variable and one value, so each query runs as it stands."""
    return [(m[1], *m.span(2)) for m in _PARAMETER.finditer(masked(query)) if len(m[2].split()) == 1]


@cache
def library() -> dict[str, Question]:
    questions = {}
    for path in sorted(data_folder("queries").glob("*.rq")):
        text = path.read_text("utf-8")
        asks = dict(re.findall(r"^# (en|zh): (.+)$", text, re.MULTILINE))
        questions[path.stem] = Question(path.stem, Text(asks["en"], asks["zh"]), text)
    return questions


def query_text(given: str) -> str:
    """The text of a query given by its name in the library, its file, or itself."""
    if given in library():
        return library()[given].text
    if "{" in given or re.match(r"\s*(describe|select|ask|construct|prefix)\s", given, re.IGNORECASE):
        return given
    try:
        return decode(Path(given).read_bytes())
    except (OSError, ValueError):
        raise UsageError(
            f"{given[:80]!r} is not a query, a file or a name in the library. bianmu query lists the names",
            f"{given[:80]!r} 不是查询语句、文件或内置查询的名称。运行 bianmu query 可列出全部名称",
        ) from None


def _term(name: str, value: str, default: str | None) -> ox.NamedNode | ox.Literal:
    """A value as a term of its default's type. With no default, its own look decides."""
    try:
        if default is None:
            if re.fullmatch(r"<.*>|https?://\S+", value):
                return ox.NamedNode(value.strip("<>"))
            kind = next(
                (kind for kind, form in _FORMS.items() if re.fullmatch(form, value) and not re.match("0[0-9]", value)),
                "",
            )
            value = value[1:-1] if len(value) > 1 and value[0] == value[-1] == '"' else value
        elif default.startswith("<") or re.fullmatch(r"[\w-]*:[\w-]*", default):
            return ox.NamedNode(value.strip("<>"))
        elif tag := re.search(r'"@([\w-]+)$', default):
            return ox.Literal(value, language=tag[1])
        else:
            kinds = (
                kind for kind, form in _FORMS.items() if re.fullmatch(form, default) or default.endswith(f"xsd:{kind}")
            )
            kind = next(kinds, "")
        if kind and not re.fullmatch(_FORMS[kind], value):
            raise ValueError(kind)
        return ox.Literal(value, datatype=ox.NamedNode(XSD + (kind or "string")))
    except ValueError:
        example = _lexical(default or "<http://example.org/a>")
        raise UsageError(
            f"{name} can't be {value!r}; write it in the form {example}", f"{name} 不能为 {value!r}，应形如 {example}"
        ) from None


def bind(query: str, parameters: Mapping[str, object]) -> str:
    """Bind parameters as RDF terms in `VALUES` blocks. A term is serialised, so no value can change the query."""
    for name, value in parameters.items():
        slots, syntax = _slots(query), masked(query)
        own = [(start, end) for slot, start, end in slots if slot == name]
        for start, end in reversed(own):
            query = f"{query[:start]} {_term(name, str(value), query[start:end].strip())} {query[end:]}"
        if own:
            continue
        body = re.search(r"\bWHERE\s*\{", syntax, re.IGNORECASE) or re.search(r"\{", syntax)
        if not body or not re.fullmatch(r"\w+", name) or not re.search(rf"[?$]{name}\b", syntax):
            known = ", ".join(dict.fromkeys(slot for slot, _, _ in slots)) or "-"
            raise UsageError(
                f"the query has no parameter {name!r} (it has: {known})", f"该查询没有参数 {name!r}（可用：{known}）"
            )
        query = f"{query[: body.end()]} VALUES ?{name} {{ {_term(name, str(value), None)} }} {query[body.end() :]}"
    return query


def _declares(syntax: str, prefix: str) -> bool:
    return bool(re.search(rf"(?i:PREFIX)\s+{prefix}:", syntax))


def with_prefixes(query: str) -> str:
    """The query for a store that doesn't know our prefixes, on the same lines."""
    syntax = masked(query)
    used = [name for name in PREFIXES if f"{name}:" in syntax and not _declares(syntax, name)]
    return "".join(f"PREFIX {name}: <{PREFIXES[name]}> " for name in used) + query


def syntax_error(query: str, error: SyntaxError) -> BianmuError:
    if re.search(r"(^|[\s;])(INSERT|DELETE|LOAD|CLEAR|DROP|CREATE|MOVE|COPY|ADD)\s", masked(query), re.IGNORECASE):
        return UsageError(
            "updates are refused: the graph is derived from the records", "不接受更新操作：图数据由记录生成"
        )
    place = re.match(r"error at (\d+):(\d+): (.*)", str(error), re.DOTALL)
    if not place:
        return UsageError(f"the query is not valid: {error}", f"查询有误：{error}")
    line, column, cause = place[1], place[2], " ".join(place[3].split())[:120]
    why, syntax = Text(cause, cause), masked(query)
    used = re.findall(r"(?<![\w:.-])([^\W\d_][\w-]{0,99}):", syntax) if "Prefix not found" in place[3] else []
    if unknown := [name for name in used if name not in PREFIXES and not _declares(syntax, name)][:1]:
        why = Text("the prefix {name}: is not declared", "前缀 {name}: 未声明").fill(name=unknown[0])
    return UsageError(
        f"syntax error at line {line}, column {column}: {why.say('en')}",
        f"查询第 {line} 行第 {column} 列有语法错误：{why.say('zh')}",
    )


def refuse_service(query: str) -> None:
    """Refuse a query that would make Oxigraph call another server.

    Only the parser knows for sure what is a keyword, so it is asked. With every "service" misspelt, a query that used
    the word only in names and strings still parses, and one that used the keyword doesn't.
    """
    query = _ESCAPED_LETTER.sub(lambda match: chr(int(match[1], 16)), query)
    if not _SERVICE.search(query):
        return
    try:
        run(ox.Store(), _SERVICE.sub(r"\1z\2", query), internal=False)
    except UsageError:
        if _SERVICE.search(masked(query)):
            raise UsageError(
                "SERVICE is refused: this endpoint calls no other", "不接受 SERVICE：本端点不访问其他服务器"
            ) from None
        raise


def run(store: ox.Store, query: str, *, internal: bool) -> Results:
    named: list[ox.NamedNode | ox.BlankNode] = [INTERNAL] if internal else []
    chooses = _FROM.search(masked(query))
    try:
        if chooses and internal:
            return store.query(query, prefixes=PREFIXES)
        # The graphs given here override FROM and GRAPH, so neither reaches the internal one.
        default = [] if chooses else [ox.DefaultGraph(), *named]
        return store.query(query, prefixes=PREFIXES, default_graph=default, named_graphs=named)
    except SyntaxError as error:
        raise syntax_error(query, error) from None
    except (RuntimeError, ValueError) as error:
        raise UsageError(f"the query can't be run: {error}", f"无法执行查询：{error}") from None


def header(results: ox.QuerySolutions | ox.QueryTriples) -> list[str]:
    return (
        [v.value for v in results.variables]
        if isinstance(results, ox.QuerySolutions)
        else ["subject", "predicate", "object"]
    )


def plain(term: object) -> str:
    return term.value if isinstance(term, ox.NamedNode | ox.Literal) else "" if term is None else str(term)


def rows(results: ox.QuerySolutions | ox.QueryTriples) -> Iterator[list[str]]:
    """A header, then each row's values as plain text."""
    yield header(results)
    yield from (list(map(plain, row)) for row in results)
