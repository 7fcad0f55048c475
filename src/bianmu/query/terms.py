"""A parameter's value as an RDF term."""

import re

import pyoxigraph as ox

from bianmu.model.namespaces import PREFIXES, XSD
from bianmu.query.masking import masked

Term = ox.NamedNode | ox.Literal

_DECLARATION = re.compile(r"\b(?:PREFIX\s+[\w.-]*:|BASE)\s*_+", re.IGNORECASE)
_PREFIXED_NAME = re.compile(r"[\w.-]*:(?!//)\S*")
_ABSOLUTE_IRI = re.compile(r"[A-Za-z][\w+.-]*://\S+|(urn|info|mailto|tag):\S+")
_QUOTED_WITH_TYPE = re.compile(r"""(["']).*\1(\^\^\S+|@[A-Za-z][\w-]*)""", re.DOTALL)
# In the order in which a value with no default is tried.
_NUMBERS_AND_DATES = {
    XSD + "integer": r"[+-]?[0-9]{1,18}",
    XSD + "decimal": r"[+-]?[0-9]{1,18}(\.[0-9]{1,18})?",
    XSD + "date": r"[0-9]{4}-[0-9]{2}-[0-9]{2}",
}
_TIMES = ("date", "dateTime", "time", "duration", "dayTimeDuration", "yearMonthDuration", "gMonth", "gDay", "gMonthDay")
_NUMBER_TYPE = re.compile(r"(?i)[a-z]*(integer|int|long|short|byte|decimal|double|float)")
_STRING = ox.NamedNode(XSD + "string")
_OTHER_NUMBER = re.compile(r"[+-]?(\.[0-9]+|([0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-]?[0-9]{1,3})")
_BOOLEAN = ox.NamedNode(XSD + "boolean")
_LEXICAL_FORMS = _NUMBERS_AND_DATES | {
    XSD + "boolean": "true|false|0|1",
    XSD + "gYear": r"-?[0-9]{4,}",
    XSD + "gYearMonth": r"-?[0-9]{4,}-(0[1-9]|1[0-2])",
}


def _is_well_formed(value: str, datatype: ox.NamedNode) -> bool:
    """A literal that isn't would match nothing, in silence."""
    if datatype.value in _LEXICAL_FORMS and not re.fullmatch(_LEXICAL_FORMS[datatype.value], value):
        return False
    name = datatype.value.removeprefix(XSD)
    if name in _TIMES:
        test = f"isLiteral({datatype}({ox.Literal(value)}))"
    elif _NUMBER_TYPE.fullmatch(name):
        test = f"isNumeric({ox.Literal(value, datatype=datatype)})"
    else:
        return True
    return bool(ox.Store().query(f"ASK {{ FILTER({test}) }}"))


class TermReader:
    """Reads terms under one query's prefixes and base. Its methods raise `ValueError` for what is no such term."""

    def __init__(self, query: str, base: str) -> None:
        ours = [f"PREFIX {name}: <{iri}>" for name, iri in PREFIXES.items()]
        own = [query[found.start() : found.end()] for found in _DECLARATION.finditer(masked(query))]
        self._prologue = "\n".join([*ours, *own])
        self._base = base

    def written(self, text: str) -> Term:
        """One term, as SPARQL writes it."""
        turtle = f"{self._prologue}\n<urn:s> <urn:p> {text}\n."
        try:
            (quad,) = ox.parse(turtle, ox.RdfFormat.TURTLE, base_iri=self._base)
        except SyntaxError:
            raise ValueError(text) from None
        if not isinstance(quad.object, ox.NamedNode | ox.Literal):
            raise ValueError(text)
        return quad.object

    def _iri(self, value: str) -> Term:
        if _ABSOLUTE_IRI.fullmatch(value):
            return ox.NamedNode(value)
        if re.fullmatch(r"<[^<>]*>", value) or _PREFIXED_NAME.fullmatch(value):
            return self.written(value)
        raise ValueError(value)

    def _quoted(self, value: str) -> Term:
        try:
            return self.written(value)
        except ValueError:  # it has a bare quote or backslash in it
            return ox.Literal(value[1:-1])

    def like(self, default: Term, value: str) -> Term:
        """A value with its default's type."""
        if isinstance(default, ox.NamedNode):
            return self._iri(value)
        if default.datatype != _STRING and _QUOTED_WITH_TYPE.fullmatch(value):
            return self.written(value)
        if default.language:
            return ox.Literal(value, language=default.language)
        if default.datatype == _BOOLEAN:
            value = value.lower()
        if not _is_well_formed(value, default.datatype):
            raise ValueError(value)
        return ox.Literal(value, datatype=default.datatype)

    def by_its_look(self, value: str) -> Term:
        """What SPARQL would take it for, and otherwise text."""
        if re.fullmatch(r"<.*>|https?://\S+", value):
            return self._iri(value)
        if _QUOTED_WITH_TYPE.fullmatch(value) or _OTHER_NUMBER.fullmatch(value):
            return self.written(value)
        if len(value) > 1 and value[0] == value[-1] and value[0] in "\"'":
            return self._quoted(value)
        prefix, _, _ = value.partition(":")
        if _PREFIXED_NAME.fullmatch(value) and re.search(rf"(?i:PREFIX)\s+{re.escape(prefix)}:", self._prologue):
            return self.written(value)
        if value in ("true", "false"):
            return ox.Literal(value, datatype=_BOOLEAN)
        has_leading_zero = re.match("0[0-9]", value)
        for datatype, pattern in _NUMBERS_AND_DATES.items():
            if re.fullmatch(pattern, value) and not has_leading_zero:
                return ox.Literal(value, datatype=ox.NamedNode(datatype))
        return ox.Literal(value)
