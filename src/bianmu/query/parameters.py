"""A query's parameters. Each is a `VALUES` line with one variable and one value, so the query runs as it stands."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.errors import UsageError
from bianmu.model.namespaces import DEFAULT_BASE
from bianmu.query.substitution import mentions, substituted
from bianmu.query.syntax import KEYWORD_START, VARIABLE, masked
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
        if isinstance(value, bool):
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


def bind(query: str, parameters: Mapping[str, object], base: str = DEFAULT_BASE) -> str:
    """Write values into a query. Each is serialised as RDF, so none can change what the query does."""
    reader = TermReader(query, base)
    bound = query
    for name, value in parameters.items():
        slots = [slot for slot in _slots(bound, reader) if slot.name == name]
        for slot in reversed(slots):  # from the end, so that the offsets hold
            bound = f"{bound[: slot.start]} {_for_slot(reader, slot, value)} {bound[slot.end :]}"
        if slots:
            continue
        if not mentions(bound, name):
            raise _no_such_parameter(query, name)
        bound = substituted(bound, name, str(_for_variable(reader, name, value)))
    return bound
