"""What a parser makes of one written value."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from bianmu.model.phrases import Detail, Phrase
from bianmu.model.profile import Element, Profile
from bianmu.model.rules import Rule


class Form(StrEnum):
    """What a datum becomes in the graph."""

    # A literal, of the XSD type of this name.
    STRING = "string"
    INTEGER = "integer"
    DECIMAL = "decimal"
    BOOLEAN = "boolean"
    DATE = "date"
    YEAR_MONTH = "gYearMonth"
    YEAR = "gYear"
    # A date that is uncertain or a range, as a literal in the Extended Date/Time Format.
    EDTF = "edtf"
    # A shipped concept, whose IRI is the datum's text.
    CONCEPT = "concept"
    # A class, by its number.
    CLASS = "class"
    # A node of the catalogue's own, whose path starts with this name.
    AGENT = "agent"
    PLACE = "place"
    TERM = "term"


NAMED_FORMS = (Form.AGENT, Form.PLACE, Form.TERM)


class Datum(NamedTuple):
    """The object of a triple, before it is written as RDF."""

    form: Form
    text: str
    vocabulary: str = ""  # of a term or a class


class Extra(NamedTuple):
    """A further statement that a value yields, such as a period's first year."""

    property: str
    datum: Datum


class Implied(NamedTuple):
    """A value that was written inside another, such as a role beside a name."""

    property: str
    text: str


class ValueRemark(NamedTuple):
    """A remark that doesn't yet know which value of which record it is about."""

    rule: Rule
    detail: Detail | None = None


class Context(NamedTuple):
    """What a value's meaning can depend on."""

    profile: Profile
    element: Element
    scheme: str = ""  # the encoding scheme's concept, if one was stated
    rate: float | None = None  # frames a second, if known
    beside: str = ""  # the one other value of its group that it depends on


@dataclass(eq=False, slots=True)
class Typed:
    text: str  # the clean spelling, which writers use
    datum: Datum | None  # None when the text means "unknown"
    valid: bool = True
    keeps_wording: bool = False  # the text says more than the datum
    wording: str = ""  # as it was written, where that is kept though the text is cleaner
    lossy: bool = False  # the written value said more than the text
    scheme: str = ""
    seconds: float | None = None
    year: int | None = None  # the first that a date can be; -221 is 221 BCE
    extras: tuple[Extra, ...] = ()
    implied: tuple[Implied, ...] = ()  # for other members of its group
    remarks: tuple[ValueRemark, ...] = ()
    why: Detail | None = None  # why it isn't valid, or is uncertain

    def remark(self, rule: Rule, detail: Detail | None = None) -> None:
        self.remarks += (ValueRemark(rule, detail),)


def plain(text: str) -> Typed:
    return Typed(text, Datum(Form.STRING, text))


def invalid(text: str, why: Detail) -> Typed:
    """A value that can't be typed stays as text, and the shapes report it."""
    return Typed(text, Datum(Form.STRING, text), valid=False, why=why)


def unknown() -> Typed:
    """A 0 that a system has put where nobody entered a value."""
    return Typed("", None, remarks=(ValueRemark(Rule.INTERPRETED, Phrase.ZERO_IS_UNKNOWN.fill()),))
