"""A query's parameters. Each is a `VALUES` line with one variable and one value, so the query runs as it stands."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.errors import UsageError
from bianmu.model.namespaces import XSD
from bianmu.query.syntax import masked

_PARAMETER = re.compile(r"\bVALUES\s+[?$](\w+)\s*\{([^{}]*)\}", re.IGNORECASE)
_DATATYPES = {
    "integer": r"[+-]?[0-9]{1,18}",
    "decimal": r"[+-]?[0-9]{1,18}(\.[0-9]{1,18})?",
    "date": r"[0-9]{4}-[0-9]{2}-[0-9]{2}",
}


class _Slot(NamedTuple):
    """Where in the query a parameter's default stands."""

    name: str
    start: int
    end: int


def _slots(query: str) -> list[_Slot]:
    lines = _PARAMETER.finditer(masked(query))
    return [_Slot(line[1], *line.span(2)) for line in lines if len(line[2].split()) == 1]


def _lexical(written: str) -> str:
    return written.split('"')[1] if '"' in written else written.strip()


def defaults(query: str) -> dict[str, str]:
    """Each parameter with its default."""
    return {slot.name: _lexical(query[slot.start : slot.end]) for slot in _slots(query)}


def _literal(value: str, datatype: str) -> ox.Literal:
    return ox.Literal(value, datatype=ox.NamedNode(XSD + datatype))


def _by_its_look(value: str) -> ox.NamedNode | ox.Literal:
    if re.fullmatch(r"<.*>|https?://\S+", value):
        return ox.NamedNode(value.strip("<>"))
    if len(value) > 1 and value[0] == value[-1] == '"':
        return _literal(value[1:-1], "string")
    has_leading_zero = re.match("0[0-9]", value)
    for datatype, pattern in _DATATYPES.items():
        if re.fullmatch(pattern, value) and not has_leading_zero:
            return _literal(value, datatype)
    return _literal(value, "string")


def _like(default: str, value: str) -> ox.NamedNode | ox.Literal:
    if default.startswith("<") or re.fullmatch(r"[\w-]*:[\w-]*", default):
        return ox.NamedNode(value.strip("<>"))
    if language := re.search(r'"@([\w-]+)$', default):
        return ox.Literal(value, language=language[1])
    for datatype, pattern in _DATATYPES.items():
        if re.fullmatch(pattern, default) or default.endswith(f"xsd:{datatype}"):
            if not re.fullmatch(pattern, value):
                raise ValueError(datatype)
            return _literal(value, datatype)
    return _literal(value, "string")


def _rdf_term(name: str, value: str, default: str | None) -> ox.NamedNode | ox.Literal:
    """A value with its default's type. With no default, its own look decides."""
    try:
        return _by_its_look(value) if default is None else _like(default, value)
    except ValueError:
        example = _lexical(default or "<http://example.org/a>")
        raise UsageError(
            f"{name} can't be {value!r}; write it in the form {example}", f"{name} 不能为 {value!r}，应形如 {example}"
        ) from None


def _bind_variable(query: str, name: str, value: str) -> str:
    """Give a variable that is no parameter a `VALUES` line of its own."""
    syntax = masked(query)
    body = re.search(r"\bWHERE\s*\{", syntax, re.IGNORECASE) or re.search(r"\{", syntax)
    if not body or not re.fullmatch(r"\w+", name) or not re.search(rf"[?$]{name}\b", syntax):
        known = ", ".join(defaults(query)) or "-"
        raise UsageError(
            f"the query has no parameter {name!r} (it has: {known})", f"该查询没有参数 {name!r}（可用：{known}）"
        )
    return f"{query[: body.end()]} VALUES ?{name} {{ {_rdf_term(name, value, None)} }} {query[body.end() :]}"


def bind(query: str, parameters: Mapping[str, object]) -> str:
    """Write values into a query. Each is serialised as RDF, so none can change what the query does."""
    for name, value in parameters.items():
        slots = [slot for slot in _slots(query) if slot.name == name]
        if not slots:
            query = _bind_variable(query, name, str(value))
        for slot in reversed(slots):  # from the end, so that the offsets hold
            default = query[slot.start : slot.end].strip()
            query = f"{query[: slot.start]} {_rdf_term(name, str(value), default)} {query[slot.end :]}"
    return query
