"""RDF in our own terms, read back into records. Oxigraph's parser fetches no context and follows no import."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from io import StringIO
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.formats.assembly.draft import Draft, Placed
from bianmu.formats.assembly.groups import Group
from bianmu.formats.assembly.kinship import nest
from bianmu.formats.format import Format
from bianmu.formats.json import looks_like_json
from bianmu.formats.opened import OpenedFile
from bianmu.formats.rdf_syntaxes import RDF_SYNTAXES, RdfSyntax
from bianmu.formats.xml.format import looks_like_xml
from bianmu.formats.xml.parser import subtrees
from bianmu.model import limits
from bianmu.model.errors import InputError, at_line
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM, DCTERMS, PROFILE, RDF, XSD
from bianmu.model.profile import Element, Profile
from bianmu.model.profiles import builtin_profiles
from bianmu.model.record import NOWHERE, Origin, WrittenRecord
from bianmu.model.statements import RdfTerm, Statements
from bianmu.model.text import Text
from bianmu.values.number import truth_word


class _RecordClass(NamedTuple):
    """What the class that a record asserts says of it."""

    profile: Profile
    level_id: str
    elements: list[Element]


class _Wording(NamedTuple):
    text: str
    scheme: str = ""


def read(syntax: RdfSyntax, file: OpenedFile) -> Iterator[Placed]:
    graph = _parse(file.text(), syntax)
    classes = _record_classes(file.options.profile)
    records: dict[str, WrittenRecord] = {}
    for subject in graph.about:
        if record_class := _class_of(graph, subject, classes):
            records[subject] = _record(graph, subject, record_class)
    _nest_segments(graph, records)
    for subject in sorted(records):
        if records[subject].parent is None:
            yield Placed(records[subject], depth=0)


def _parse(text: str, syntax: RdfSyntax) -> Statements:
    if syntax.oxigraph == ox.RdfFormat.RDF_XML:
        _check_xml(text)
        if text.lstrip().startswith("<?xml"):  # the text is decoded, so the declared encoding no longer holds
            _, _, text = text.partition("?>")
    elif syntax.oxigraph == ox.RdfFormat.JSON_LD:
        _check_json_depth(text)
    try:
        quads = ox.parse(text, syntax.oxigraph, base_iri="urn:bianmu:input")
        return Statements(dict.fromkeys(quads))
    except SyntaxError as error:
        if "remote context" in str(error.msg).lower():
            raise InputError(
                "remote JSON-LD contexts are never fetched. Put the context in the file",
                "不获取远程的 JSON-LD 上下文，请将上下文写入文件",
            ) from None
        raise at_line(error.lineno or 1, f"the RDF is broken: {error.msg}", f"RDF 格式有误：{error.msg}") from None


def _check_xml(text: str) -> None:
    """Our own parser refuses entities, and bounds the depth."""
    for _ in subtrees(StringIO(text), wanted=lambda _: False, unread={}):
        pass


def _check_json_depth(text: str) -> None:
    try:
        values = [json.loads(text)]
    except RecursionError:
        raise limits.too_deep() from None
    except ValueError:
        return  # the RDF parser names the place
    for _ in range(limits.DEPTH):
        inner: list[object] = []
        for value in values:
            if isinstance(value, dict):
                inner += value.values()
            elif isinstance(value, list):
                inner += value
        values = inner
    if values:
        raise limits.too_deep()


def _record_classes(given: Profile | None) -> dict[str, _RecordClass]:
    """By IRI, the class of each level of each profile at hand."""
    profiles = builtin_profiles()
    if given:
        profiles = [*profiles, given]
    classes = {}
    for profile in profiles:
        for level in profile.levels.values():
            classes[level.iri] = _RecordClass(profile, level.id, _top_elements(profile, level.id))
    return classes


def _top_elements(profile: Profile, level_id: str) -> list[Element]:
    """An element for each property that a record may have: its own level's, or another's."""
    by_property: dict[str, Element] = {}
    for element in (*profile.at(level_id), *profile.elements.values()):
        if element.property and not element.group:
            by_property.setdefault(element.property, element)
    return list(by_property.values())


def _class_of(graph: Statements, subject: str, classes: dict[str, _RecordClass]) -> _RecordClass | None:
    """None for a subject that is no record, such as an agent."""
    for iri in graph.values(subject, RDF + "type"):
        if not iri.startswith(PROFILE):
            continue
        if iri not in classes:
            raise InputError(
                f"{subject} is a {iri}. Pass that profile with --profile",
                f"{subject} 属于 {iri}，请用 --profile 指定该规范",
            )
        return classes[iri]
    return None


def _record(graph: Statements, subject: str, record_class: _RecordClass) -> WrittenRecord:
    draft = Draft(record_class.profile, record_class.level_id, Origin())
    if ":" in subject:  # an IRI, and not a blank node
        draft.record.source_id = subject
    _ValueReader(graph, draft).add(subject, record_class.elements)
    return draft.finish().record


def _nest_segments(graph: Statements, records: dict[str, WrittenRecord]) -> None:
    """Put each segment in its parent, in the order in which they start."""
    for subject in sorted(records, key=lambda subject: (_start(graph, subject), subject)):
        segment = records[subject]
        parent = records.get(graph.value(subject, BM + "segmentOf"))
        if parent is None or parent.profile is not segment.profile or not segment.level.is_segment:
            continue
        if parent not in segment.walk():
            nest(parent, segment)


def _start(graph: Statements, subject: str) -> float:
    seconds = graph.value(subject, BM + "startSeconds")
    is_number = seconds.replace(".", "", 1).isdecimal()
    if is_number and graph.value(subject, BM + "segmentOf"):
        return float(seconds)
    return 0


class _ValueReader:
    """Turns a record's triples back into values as a cataloguer would write them."""

    def __init__(self, graph: Statements, draft: Draft) -> None:
        self._graph = graph
        self._draft = draft

    def add(self, node: str, elements: Iterable[Element], group: Group | None = None) -> None:
        for element in elements:
            if element.kind is Kind.GROUP:
                for member in sorted(self._graph.values(node, element.property), key=self._position):
                    self.add(member, self._written_members(member, element), self._draft.open(element, NOWHERE))
                continue
            for text, scheme in sorted(self._wordings(node, element)):
                self._draft.add(element, text, NOWHERE, group)
                self._draft.set_scheme(scheme, NOWHERE)

    def _written_members(self, node: str, group: Element) -> list[Element]:
        """A period's name has a note if its years only follow from it."""
        noted = {self._graph.value(note, BM + "noteProperty") for note in self._graph.values(node, BM + "valueNote")}
        if BM + "periodName" in noted:
            return [member for member in group.children if member.kind is not Kind.YEAR]
        return group.children

    def _position(self, node: str) -> tuple[int, str]:
        position = self._graph.value(node, BM + "position")
        if position.isdecimal() and len(position) < 10:
            return int(position), node
        return 0, node

    def _wordings(self, node: str, element: Element) -> list[_Wording]:
        """Each value with its scheme: in the cataloguer's wording where a note kept it."""
        graph = self._graph
        all_notes = graph.values(node, BM + "valueNote")
        notes = [note for note in all_notes if graph.value(note, BM + "noteProperty") == element.property]
        if element.kind is Kind.RELATION and notes:
            return [self._noted(note) for note in notes]
        wordings = []
        for value in graph.objects(node, element.property):
            own_notes = [note for note in notes if value in graph.objects(note, BM + "noteValue")]
            if own_notes:
                wordings += [self._noted(note, self._name(value)) for note in own_notes]
            else:
                wordings.append(_Wording(self._name(value)))
        return wordings

    def _noted(self, note: str, usual_text: str = "") -> _Wording:
        text = self._graph.value(note, BM + "wording") or usual_text
        scheme = self._graph.value(note, BM + "scheme")
        label = self._label(scheme)
        return _Wording(text, label.en if label else scheme)

    def _name(self, value: RdfTerm) -> str:
        """A literal's text, or a node's label, or a record's title, or at the least an IRI."""
        if isinstance(value, ox.Literal):
            if value.datatype.value == XSD + "boolean":
                return truth_word(value.value in ("true", "1"))
            return value.value
        iri = value.value
        if label := self._label(iri):
            return label.zh
        return self._graph.value(iri, BM + "properTitle") or self._graph.value(iri, DCTERMS + "title") or iri

    def _label(self, iri: str) -> Text | None:
        return self._draft.profile.ontology.label(iri) or self._graph.label(iri)


def _looks_like_rdf_xml(file: OpenedFile) -> bool:
    return looks_like_xml(file) and bool(re.search(r"<(\w+:)?RDF[\s>]", file.head))


def _looks_like_json_ld(file: OpenedFile) -> bool:
    return looks_like_json(file) and bool(re.search(r'"@(context|graph|id)"\s*:', file.head))


def _format(name: str, sniff: Callable[[OpenedFile], bool] | None = None) -> Format:
    """RDF is only read here: it is written by exporting a catalogue."""
    syntax = RDF_SYNTAXES[name]
    return Format(name, syntax.suffixes, syntax.media_type, sniff, partial(read, syntax))


TURTLE = _format("ttl")
N_TRIPLES = _format("nt")
JSON_LD = _format("jsonld", _looks_like_json_ld)
RDF_XML = _format("rdfxml", _looks_like_rdf_xml)
