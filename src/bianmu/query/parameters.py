"""A query's parameters. Each is a `VALUES` line with one variable and one value, so the query runs as it stands."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.errors import UsageError
from bianmu.model.namespaces import DEFAULT_BASE
from bianmu.query.faults import parses
from bianmu.query.masking import masked
from bianmu.query.reach import is_used_out_of_reach
from bianmu.query.substitution import mentions, substituted
from bianmu.query.syntax import KEYWORD_START, VARIABLE
from bianmu.query.terms import Term, TermReader

_PARAMETER = re.compile(rf"{KEYWORD_START}VALUES\s*({VARIABLE})\s*\{{([^{{}}]*)\}}", re.IGNORECASE)


class Spellings(NamedTuple):
    """Several values for one parameter, any of which may match."""

    texts: Sequence[str]


class _Slot(NamedTuple):
    """Where in the query a parameter's default stands."""

    name: str
    start: int
    end: int
    default: Term


def _slots(query: str, reader: TermReader) -> list[_Slot]:
    slots = []
    for line in _PARAMETER.finditer(masked(query)):
        start, end = line.span(2)
        with suppress(ValueError):  # it has several values, or none
            slots.append(_Slot(line[1][1:], start, end, reader.written(query[start:end])))
    return slots


def defaults(query: str) -> dict[str, str]:
    """Each parameter with its default."""
    return {slot.name: slot.default.value for slot in _slots(query, TermReader(query, DEFAULT_BASE))}


def _unfit(name: str, value: str, example: str) -> UsageError:
    return UsageError(
        f"{name} can't be {value!r}; write it in the form {example}", f"{name} 不能为 {value!r}，应形如 {example}"
    )


def _for_slot(reader: TermReader, slot: _Slot, value: object) -> str:
    if getattr(value, "language", None) and getattr(slot.default, "language", None):  # one of rdflib's literals
        return str(_for_variable(reader, slot.name, value))
    terms = []
    for text in value.texts if isinstance(value, Spellings) else [str(value)]:
        try:
            terms.append(str(reader.like(slot.default, text)))
        except ValueError:
            is_iri = isinstance(slot.default, ox.NamedNode)
            raise _unfit(slot.name, text, str(slot.default) if is_iri else slot.default.value) from None
    return " ".join(terms)


def _for_variable(reader: TermReader, name: str, value: object) -> Term:
    try:
        if isinstance(value, bool | float):
            return ox.Literal(value)
        if hasattr(value, "n3"):  # a term of rdflib's, as in an earlier result
            return reader.written(value.n3())
        return reader.by_its_look(str(value))
    except ValueError:
        raise _unfit(name, str(value), '<http://example.org/a>, bm:Item, "1998"^^xsd:gYear') from None


def _no_such_parameter(query: str, name: str) -> UsageError:
    known = ", ".join(defaults(query)) or "-"
    return UsageError(
        f"the query has no parameter {name!r} (it has: {known})", f"该查询没有参数 {name!r}（可用：{known}）"
    )


def _into_slots(query: str, reader: TermReader, slots: list[_Slot], value: object) -> str:
    name = slots[0].name
    if is_used_out_of_reach(query, name):
        raise UsageError(
            f"?{name} is used in a subquery or a filter that its VALUES line doesn't reach. "
            "Repeat the line there, or take it out so that the value is written in everywhere",
            f"?{name} 用在了其 VALUES 行作用不到的子查询或 FILTER 中。请在该处重复这一行，或删去这一行以便处处代入",
        )
    for slot in reversed(slots):  # from the end, so that the offsets hold
        query = f"{query[: slot.start]} {_for_slot(reader, slot, value)} {query[slot.end :]}"
    return query


def _everywhere(query: str, reader: TermReader, name: str, value: object) -> str:
    bound = substituted(query, name, str(_for_variable(reader, name, value)))
    if not parses(bound) and parses(query):
        raise UsageError(
            f"?{name} can't be bound to {str(value)!r}, since that can't be written everywhere that ?{name} stands",
            f"无法把 ?{name} 绑定为 {str(value)!r}：该值不能写在 ?{name} 出现的每一处",
        )
    return bound


def bind(query: str, parameters: Mapping[str, object], base: str = DEFAULT_BASE) -> str:
    """Write values into a query. Each is serialised as RDF, so none can change what the query does."""
    reader = TermReader(query, base)
    bound = query
    for name, value in parameters.items():
        if value is None or type(value) in (list, tuple, set, dict):
            raise UsageError(f"{name} must be one value, not {value!r}", f"{name} 应为单个值，不能是 {value!r}")
        if slots := [slot for slot in _slots(bound, reader) if slot.name == name]:
            bound = _into_slots(bound, reader, slots, value)
        elif mentions(bound, name):
            bound = _everywhere(bound, reader, name, value)
        else:
            raise _no_such_parameter(query, name)
    return bound
