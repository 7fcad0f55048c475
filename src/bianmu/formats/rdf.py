"""RDF in our own terms, read back into records. Oxigraph's parser fetches no context and follows no import."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from io import StringIO

import pyoxigraph as ox

from bianmu.formats.assembly.draft import Draft, Placed
from bianmu.formats.assembly.nesting import nest
from bianmu.formats.format import Format
from bianmu.formats.json import looks_like_json
from bianmu.formats.opened import OpenedFile
from bianmu.formats.rdf_syntaxes import RDF_SYNTAXES
from bianmu.formats.xml.format import looks_like_xml
from bianmu.formats.xml.parser import subtrees
from bianmu.model import limits
from bianmu.model.errors import InputError, at_line
from bianmu.model.namespaces import BM, DCTERMS, PROFILE, RDF, XSD
from bianmu.model.profile import Element, Profile
from bianmu.model.profiles import builtin_profiles
from bianmu.model.record import Value, WrittenRecord
from bianmu.model.statements import RdfTerm, Statements

SUFFIXES = {".ttl": "ttl", ".nt": "nt", ".jsonld": "jsonld", ".rdf": "rdfxml", ".rdfxml": "rdfxml"}
FORMATS = {
    "ttl": ox.RdfFormat.TURTLE,
    "nt": ox.RdfFormat.N_TRIPLES,
    "jsonld": ox.RdfFormat.JSON_LD,
    "rdfxml": ox.RdfFormat.RDF_XML,
}


def _parse(text: str, syntax: str) -> Statements:
    if syntax == "rdfxml":
        for _ in subtrees(StringIO(text), lambda _: False, {}):  # refuses entities, and bounds the depth
            pass
        text = text[text.index("?>") + 2 :] if text.lstrip().startswith("<?xml") else text
    elif syntax == "jsonld":
        _check_depth(text)
    try:
        return Statements(dict.fromkeys(ox.parse(text, FORMATS[syntax], base_iri="urn:bianmu:input")))
    except SyntaxError as error:
        if "remote context" in str(error.msg).lower():
            raise InputError(
                "remote JSON-LD contexts are never fetched. Put the context in the file",
                "不获取远程的 JSON-LD 上下文，请将上下文写入文件",
            ) from None
        raise at_line(error.lineno or 1, f"the RDF is broken: {error.msg}", f"RDF 格式有误：{error.msg}") from None


def _check_depth(text: str) -> None:
    import json

    try:
        level = [json.loads(text)]
    except RecursionError:
        raise limits.too_deep() from None
    except ValueError:
        return  # the RDF parser names the place
    for _ in range(limits.DEPTH):
        level = [v for o in level if isinstance(o, dict | list) for v in (o.values() if isinstance(o, dict) else o)]
    if level:
        raise limits.too_deep()


class _Reader:
    def __init__(self, graph: Statements, draft: Draft) -> None:
        self.graph, self.draft, self.ontology = graph, draft, draft.profile.ontology

    def _name(self, term: RdfTerm) -> str:
        if isinstance(term, ox.Literal):
            is_truth = term.datatype.value == XSD + "boolean"
            return ("有" if term.value in ("true", "1") else "无") if is_truth else term.value
        label = self.ontology.label(term.value) or self.graph.label(term.value)
        titles = (self.graph.value(term.value, title) for title in (BM + "properTitle", DCTERMS + "title"))
        return label.zh if label else next(filter(None, titles), term.value)

    def _scheme(self, note: str) -> str:
        scheme = self.graph.value(note, BM + "scheme")
        label = self.ontology.label(scheme) or self.graph.label(scheme)
        return label.en if label else scheme

    def _texts(self, node: str, element: Element) -> list[tuple[str, str]]:
        """Each value with its scheme: in the cataloguer's wording where a note kept it."""
        graph = self.graph
        notes = [
            n for n in graph.values(node, BM + "valueNote") if graph.value(n, BM + "noteProperty") == element.property
        ]
        if element.kind == "relation" and notes:
            return [(graph.value(note, BM + "wording"), self._scheme(note)) for note in notes]
        texts = []
        for term in graph.objects(node, element.property):
            own = [note for note in notes if term in graph.objects(note, BM + "noteValue")]
            texts += [(graph.value(n, BM + "wording") or self._name(term), self._scheme(n)) for n in own]
            texts += [] if own else [(self._name(term), "")]
        return texts

    def _position(self, node: str) -> tuple[int, str]:
        position = self.graph.value(node, BM + "position")
        return int(position) if position.isdecimal() and len(position) < 10 else 0, node

    def add(self, node: str, elements: list[Element], group: Value | None = None) -> None:
        for element in elements:
            if element.kind == "group":
                for member in sorted(self.graph.values(node, element.property), key=self._position):
                    self.add(member, element.children, self.draft.open(element, 0))
            else:
                for text, scheme in sorted(self._texts(node, element)):
                    self.draft.add(element, text, 0, 0, group)
                    self.draft.set_scheme(scheme, 0)


def _own_elements(profile: Profile, level: str) -> list[Element]:
    """An element for each property that a record may have: its own level's, or another's."""
    by_property: dict[str, Element] = {}
    for element in (*profile.at(level), *profile.elements.values()):
        if element.property and not element.group:
            by_property.setdefault(element.property, element)
    return list(by_property.values())


def read(syntax: str, file: OpenedFile) -> Iterator[Placed]:
    graph, given = _parse(file.text(), syntax), file.options.profile
    profiles = [*builtin_profiles(), *([given] if given else [])]
    levels = {level.iri: (p, level.id, _own_elements(p, level.id)) for p in profiles for level in p.levels.values()}
    units: dict[str, WrittenRecord] = {}
    for subject in graph.about:
        classes = [name for name in graph.values(subject, RDF + "type") if name.startswith(PROFILE)]
        if classes and classes[0] not in levels:
            raise InputError(
                f"{subject} is a {classes[0]}. Pass that profile with --profile",
                f"{subject} 属于 {classes[0]}，请用 --profile 指定该规范",
            )
        if classes:
            profile, level, elements = levels[classes[0]]
            draft = Draft(profile, level, 0)
            draft.unit.source_id = subject if ":" in subject else ""
            _Reader(graph, draft).add(subject, elements)
            units[subject] = draft.finish().unit

    def order(subject: str) -> tuple[float, str]:
        start = graph.value(subject, BM + "startSeconds")
        return float(start) if graph.value(subject, BM + "segmentOf") and start.replace(
            ".", "", 1
        ).isdecimal() else 0, subject

    for subject in sorted(units, key=order):
        unit, parent = units[subject], units.get(graph.value(subject, BM + "segmentOf"))
        if parent and parent.profile is unit.profile and unit.level.is_segment and parent not in unit.walk():
            nest(parent, unit)
    yield from (Placed(units[subject], depth=0) for subject in sorted(units) if units[subject].parent is None)


def _looks_like_rdf_xml(file: OpenedFile) -> bool:
    return looks_like_xml(file) and bool(re.search(r"<(\w+:)?RDF[\s>]", file.head))


def _looks_like_json_ld(file: OpenedFile) -> bool:
    return looks_like_json(file) and bool(re.search(r'"@(context|graph|id)"\s*:', file.head))


def _format(name: str, sniff: Callable[[OpenedFile], bool] | None = None) -> Format:
    """RDF is only read here: it is written by exporting a catalogue."""
    syntax = RDF_SYNTAXES[name]
    return Format(name, syntax.suffixes, syntax.media_type, sniff, partial(read, name))


TURTLE = _format("ttl")
N_TRIPLES = _format("nt")
JSON_LD = _format("jsonld", _looks_like_json_ld)
RDF_XML = _format("rdfxml", _looks_like_rdf_xml)
