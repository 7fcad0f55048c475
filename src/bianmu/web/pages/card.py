"""A record as a catalogue card, in its own profile's labels."""

from collections.abc import Mapping
from typing import NamedTuple

from bianmu.graph.iris import class_iri, node_path
from bianmu.model.profile import Element
from bianmu.model.record import WrittenRecord
from bianmu.values.reading import Reading, read_values, scheme_name
from bianmu.values.typed import Datum
from bianmu.web.request import Visit


class Shown(NamedTuple):
    label: str
    text: str
    href: str | None
    note: str
    classes: list[tuple[str, str]]  # the label and link of each class that a number stands for


class Line(NamedTuple):
    element: Element
    label: str
    entries: list[list[Shown]]  # a group's parts, or a value alone


class Card:
    def __init__(self, visit: Visit, targets: Mapping[tuple[str, str], str]) -> None:
        self._visit, self._targets = visit, targets

    def _iri(self, term: Datum) -> str | None:
        """The term's node, if the graph has it: a converted record may name one that no stored record does."""
        if term.form in ("agent", "place", "term"):
            iri = self._visit.base + node_path(term)
        elif term.form in ("concept", "class"):
            iri = term.text if term.form == "concept" else class_iri(term.vocabulary, term.text)
        else:
            return None
        return iri if next(self._visit.quads(iri), None) else None

    def _shown(self, unit: WrittenRecord, reading: Reading) -> Shown:
        visit, (element, _, typed, _) = self._visit, reading
        assert typed.datum
        iri = None if element.internal and typed.datum.form != "concept" else self._iri(typed.datum)
        text = (
            visit.label(iri)
            if iri and (typed.datum.form == "class" or (typed.datum.form == "concept" and not typed.keeps_wording))
            else typed.text
        )
        if target := self._targets.get((element.key, typed.text)):
            href: str | None = visit.link(target)
        elif iri:
            href = visit.href(iri)
        else:
            href = (
                text
                if text.lower().startswith(("http://", "https://")) and not any(c.isspace() for c in text)
                else None
            )
        if typed.datum.form == "boolean":
            text = visit.t("yes" if typed.datum.text == "true" else "no", text)
        unit_name = element.rules.unit if typed.valid and not element.rules.write_unit else ""
        nodes = filter(None, (self._iri(term) for _, term in typed.extras if not element.internal))
        classes = [(visit.label(node), visit.href(node) or "") for node in nodes]
        return Shown(element.name.say(visit.lang), text, href, scheme_name(unit.profile, typed) or unit_name, classes)

    def sections(self, unit: WrittenRecord) -> list[tuple[str, list[Line]]]:
        """The record's lines under the standard's top-level elements, in the standard's order."""
        visit = self._visit
        entries: dict[Element, list[list[Shown]]] = {}
        for reading in read_values(unit, with_defaults=True):
            parts = [
                r
                for r in reading.parts or [reading]
                if r.typed.datum and (visit.site.internal or not r.element.internal)
            ]
            order = reading.element.children
            if parts:
                parts.sort(key=lambda part: order.index(part.element) if part.element in order else 0)
                entries.setdefault(reading.element, []).append([self._shown(unit, part) for part in parts])
        sections: dict[str, list[Line]] = {}
        for element in unit.profile.elements.values():
            if element in entries:
                top = [element, *element.ancestors()][-1]
                name = (
                    element.parent.name if element.implied and element.parent and element.children[1:] else element.name
                )
                sections.setdefault(top.name.say(visit.lang), []).append(
                    Line(element, name.say(visit.lang), entries[element])
                )
        return list(sections.items())
