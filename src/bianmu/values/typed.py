"""What a parser makes of one written value."""

from dataclasses import dataclass
from typing import NamedTuple

from bianmu.model.profile import Element, Profile
from bianmu.model.text import Text


class Term(NamedTuple):
    """An RDF term to be. `form` is an XSD type's name, `concept` for an IRI, or a kind of named node."""

    form: str
    data: str
    vocabulary: str = ""  # for the forms `term` and `class`


class Context(NamedTuple):
    """What a value's meaning can depend on."""

    profile: Profile
    element: Element
    scheme: str  # the encoding scheme's concept, if one was stated
    rate: float | None  # frames a second, if known
    beside: str  # the one other value of its group that it depends on


@dataclass(eq=False, slots=True)
class Typed:
    text: str  # the clean spelling, which writers use
    term: Term | None  # None when the text means "unknown"
    valid: bool = True
    keeps_wording: bool = False  # the text says more than the term
    lossy: bool = False  # the written value said more than the text
    scheme: str = ""
    seconds: float | None = None
    extras: tuple[tuple[str, Term], ...] = ()  # further properties that the value yields
    remarks: tuple[tuple[str, Text | None], ...] = ()
    why: Text | None = None  # why it isn't valid


def plain(text: str) -> Typed:
    return Typed(text, Term("string", text))


def invalid(text: str, why: Text) -> Typed:
    """A value that can't be typed stays as text, and the shapes report it."""
    return Typed(text, Term("string", text), valid=False, why=why)


def interpreted(en: str, zh: str) -> tuple[tuple[str, Text], ...]:
    return (("interpreted", Text(en, zh)),)


UNKNOWN = Typed("", None, remarks=interpreted("0 is read as unknown", "0 视为不详"))
