"""A record as a catalogue card, in its own profile's labels."""

from collections.abc import Mapping
from typing import NamedTuple

from bianmu.graph.iris import class_iri, node_path
from bianmu.model.kinds import Kind
from bianmu.model.profile import Element, Profile
from bianmu.model.record import WrittenRecord
from bianmu.values.coverage import readable
from bianmu.values.reading import Reading, read_values, scheme_name
from bianmu.values.typed import NAMED_FORMS, Datum, Form
from bianmu.web.request import WEB_SCHEMES, CatalogRequest

LinkTargets = Mapping[tuple[str, str], str]  # by an element's key and a value's text, the path that it leads to
_BLOCK_KINDS = (Kind.GROUP, Kind.PROSE, Kind.TITLE, Kind.RELATION)


class LinkedRecord(NamedTuple):
    """A record, and where its relations end."""

    record: WrittenRecord
    targets: LinkTargets
    slug: str = ""


class ClassLink(NamedTuple):
    label: str
    href: str


class ShownValue(NamedTuple):
    label: str
    text: str
    href: str | None
    note: str  # its encoding scheme, or its unit
    classes: list[ClassLink]  # each class that a number stands for


class Line(NamedTuple):
    """All the values of one element."""

    element: Element
    label: str
    occurrences: list[list[ShownValue]]  # each is a group's parts, or a value alone

    @property
    def is_block(self) -> bool:
        """Whether each occurrence starts a new line. Short words run on."""
        return self.element.kind in _BLOCK_KINDS

    @property
    def is_credit(self) -> bool:
        """Whether each occurrence starts with a name, which needs no label."""
        members = self.element.children
        return bool(members) and members[0].kind is Kind.AGENT


class Section(NamedTuple):
    heading: str
    lines: list[Line]


def _node_of(request: CatalogRequest, datum: Datum) -> str | None:
    """The datum's node, if the graph has it: a converted record may name one that no stored record does."""
    if datum.form in NAMED_FORMS:
        iri = request.base + node_path(datum)
    elif datum.form is Form.CONCEPT:
        iri = datum.text
    elif datum.form is Form.CLASS:
        iri = class_iri(datum.vocabulary, datum.text)
    else:
        return None
    return iri if request.graph.describes(iri) else None


def _text(request: CatalogRequest, reading: Reading, datum: Datum, node: str | None) -> str:
    typed = reading.typed
    if datum.form is Form.BOOLEAN:
        return request.say("yes" if datum.text == "true" else "no", typed.text)
    if node and datum.form is Form.CLASS:
        return request.label(node)
    if node and datum.form is Form.CONCEPT and not typed.keeps_wording:
        return request.label(node)
    if reading.element.kind in (Kind.PERIOD, Kind.PLACE, Kind.LICENCE_TERM):
        return readable(typed.text)
    return typed.text


def _is_web_address(text: str) -> bool:
    return text.lower().startswith(WEB_SCHEMES) and not any(character.isspace() for character in text)


def _href(request: CatalogRequest, reading: Reading, node: str | None, targets: LinkTargets) -> str | None:
    text = reading.typed.text
    if target := targets.get((reading.element.key, text)):
        return request.link(target)
    if node:
        return request.href(node)
    if _is_web_address(text):
        return text
    return None


def _note(profile: Profile, reading: Reading) -> str:
    if scheme := scheme_name(profile, reading.typed):
        return scheme
    rules = reading.element.rules
    if reading.typed.valid and not rules.write_unit:  # or else the text has its unit already
        return rules.unit
    return ""


def _classes(request: CatalogRequest, reading: Reading) -> list[ClassLink]:
    if reading.element.internal:
        return []
    links = []
    for extra in reading.typed.extras:
        if node := _node_of(request, extra.datum):
            links.append(ClassLink(request.label(node), request.href(node) or ""))
    return links


def _shown_value(request: CatalogRequest, linked: LinkedRecord, reading: Reading, datum: Datum) -> ShownValue:
    node = None
    if datum.form is Form.CONCEPT or not reading.element.internal:  # an internal value makes no node of its own
        node = _node_of(request, request.decided.datum_of(datum, linked.slug))
    return ShownValue(
        label=reading.element.name.say(request.lang),
        text=_text(request, reading, datum, node),
        href=_href(request, reading, node, linked.targets),
        note=_note(linked.record.profile, reading),
        classes=_classes(request, reading),
    )


def _parts_in_order(reading: Reading) -> list[Reading]:
    """A group's parts in the standard's order, or a value alone."""
    if not reading.parts:
        return [reading]
    places = {member: place for place, member in enumerate(reading.element.children)}
    return sorted(reading.parts, key=lambda part: places.get(part.element, 0))


def _occurrence(request: CatalogRequest, linked: LinkedRecord, reading: Reading) -> list[ShownValue]:
    shown = []
    for part in _parts_in_order(reading):
        is_hidden = part.element.internal and not request.site.internal
        if part.typed.datum and not is_hidden:
            shown.append(_shown_value(request, linked, part, part.typed.datum))
    return shown


def _line_label(element: Element, lang: str) -> str:
    """A group that the standard only implies goes by the heading above it, if it has several members."""
    if element.implied and element.parent and len(element.children) > 1:
        return element.parent.name.say(lang)
    return element.name.say(lang)


def sections(request: CatalogRequest, linked: LinkedRecord) -> list[Section]:
    """The record's lines under the standard's top-level elements, in the standard's order."""
    occurrences: dict[Element, list[list[ShownValue]]] = {}
    for reading in read_values(linked.record, with_defaults=True):
        if occurrence := _occurrence(request, linked, reading):
            occurrences.setdefault(reading.element, []).append(occurrence)

    by_heading: dict[str, list[Line]] = {}
    for element in linked.record.profile.elements.values():
        if element in occurrences:
            *_, top = element, *element.ancestors()
            line = Line(element, _line_label(element, request.lang), occurrences[element])
            by_heading.setdefault(top.name.say(request.lang), []).append(line)
    return [Section(heading, lines) for heading, lines in by_heading.items()]
