"""The kinds of value that an element can hold: the `valueKind` column of a profile's table."""

from enum import StrEnum
from typing import NamedTuple


class Traits(NamedTuple):
    """What the rest of the code may ask about a kind. Its parser is in `values/reading.py`."""

    holds_values: bool = True
    free_text: bool = False  # a separator in it is part of the text
    timed: bool = False  # a point or a length on a time line
    node: bool = False  # in the graph it is an IRI, not a literal
    name: bool = False  # a short name, so that commas separate several in a cell
    listed: bool = False  # it is looked up in a vocabulary's list of terms
    searchable: bool = False
    datatype: str = "string"  # the XSD type of its literal


class Kind(StrEnum):
    traits: Traits

    def __new__(cls, written: str, traits: Traits) -> "Kind":
        kind = str.__new__(cls, written)
        kind._value_ = written
        kind.traits = traits
        return kind

    SECTION = "section", Traits(holds_values=False)  # only organises the standard, and leaves no trace in a record
    GROUP = "group", Traits(holds_values=False)  # becomes a node that holds its members
    TITLE = "title", Traits(free_text=True, searchable=True)
    PROSE = "prose", Traits(free_text=True, searchable=True)
    TEXT = "text", Traits(searchable=True)
    CODE = "code", Traits(searchable=True)
    IDENTIFIER = "identifier", Traits(searchable=True)
    INTEGER = "integer", Traits(datatype="integer")
    YEAR = "year", Traits(datatype="integer")
    BOOLEAN = "boolean", Traits(datatype="boolean")
    DATE = "date", Traits()  # its type depends on its precision
    TIMECODE = "timecode", Traits(timed=True)
    CLOCK = "clock", Traits(timed=True)
    BIT_RATE = "bit-rate", Traits(datatype="decimal")
    TERM = "term", Traits(node=True, name=True, listed=True, searchable=True)
    LANGUAGE = "language", Traits(node=True, name=True, listed=True, searchable=True)
    HEADING = "heading", Traits(node=True, name=True, searchable=True)
    AGENT = "agent", Traits(node=True, name=True, searchable=True)
    PLACE = "place", Traits(node=True, name=True, searchable=True)
    CLASS = "class", Traits(searchable=True)
    PERIOD = "period", Traits(searchable=True)
    LICENCE_TERM = "licence-term", Traits()
    RELATION = "relation", Traits(node=True, searchable=True)


KINDS = {kind.value: kind for kind in Kind}
