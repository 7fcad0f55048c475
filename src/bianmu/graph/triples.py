"""One record's triples, as Turtle with a placeholder for the IRI that the catalogue has yet to give it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from bianmu.graph.entailment import Entailments
from bianmu.graph.iris import class_iri, data, decimal, digest, node_path, quoted
from bianmu.model.namespaces import BM, ROOT, local_name, short
from bianmu.model.profile import Element, Profile
from bianmu.model.record import Remark, WrittenRecord
from bianmu.model.rules import Rule
from bianmu.values.reading import Reading
from bianmu.values.timespan import Span, extent, spans
from bianmu.values.typed import Datum, Form, Typed

SELF = "\0"  # no value can hold it
_NAMED = {"agent": BM + "Agent", "place": BM + "Place"}
_DATES = ("date", "gYearMonth", "gYear")
_SECONDS = ("bm:startSeconds", "bm:durationSeconds", "bm:endSeconds")
_CACHE_SIZE = 100_000


class Statement(NamedTuple):
    """One value as Turtle. Each part is a run of `predicate object;`."""

    term: str
    asserted: str
    entailed: str
    lifted: str  # entailed of the record, through the value's group
    note: str
    nodes: tuple[str, ...]  # the triples of the shared nodes that it names
    classes: tuple[Datum, ...]


@dataclass(slots=True)
class Description:
    asserted: str = ""
    entailed: str = ""
    internal: str = ""  # asserted and entailed
    checked: str = ""  # what only the shapes need: internal values, and stand-ins for links not yet made
    nodes: list[str] = field(default_factory=list)
    classes: list[Datum] = field(default_factory=list)
    links: list[tuple[str, str, str]] = field(default_factory=list)  # edge property, element, written target
    remarks: list[Remark] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    year: int | None = None


class _Node:
    __slots__ = ("asserted", "entailed", "notes", "subject")

    def __init__(self, subject: str) -> None:
        self.subject = subject
        self.asserted: list[str] = []
        self.entailed: list[str] = []
        self.notes: list[str] = []

    def turtle(self, pieces: list[str]) -> str:
        return f"<{self.subject}> {''.join(pieces)}.\n" if any(pieces) else ""

    def asserted_turtle(self) -> str:
        self.asserted.sort()
        if not self.notes:
            return self.turtle(self.asserted)
        stem = self.subject + ("-note-" if "#" in self.subject else "#note-")
        notes = {f"<{stem}{digest(note)[:12]}>": note for note in sorted(self.notes)}
        links = [f"bm:valueNote {name};" for name in notes]
        return self.turtle(self.asserted + links) + "".join(f"{name} {note}.\n" for name, note in notes.items())


@cache
def fragment(group: Element) -> str:
    return local_name(group.property)


def _seconds(found: Sequence[Span]) -> list[str]:
    public = [span for span in found if not span.where.element.internal]
    return (
        [f"{p} {decimal(s)};" for p, s in zip(_SECONDS, extent(public), strict=True) if s is not None] if public else []
    )


def types(table: Entailments, *classes: str) -> str:
    return "".join(f"a {short(name)};" for name in table.with_above(*classes))


class Describer:
    """Turns one profile's records into Turtle, remembering the values that it has seen."""

    def __init__(self, profile: Profile, table: Entailments) -> None:
        self.profile, self.table = profile, table
        self._statements: dict[Typed, Statement] = {}
        self._predicates: dict[tuple[str, Element | None], tuple[str, list[str], list[str]]] = {}
        self._types = {level.id: types(table, *level.classes) for level in profile.levels.values()}
        self._year_ranks = {iri: rank for rank, iri in enumerate(profile.ontology.items(BM + "year", BM + "firstOf"))}
        self._edges = {
            element: element.property
            if element.kind == "relation"
            else profile.ontology.value(element.property, BM + "namesTargetOf")
            for element in profile.elements.values()
            if not element.internal
        }
        self._group_types = {
            element: types(table, *table.ranges.get(element.property, ())) for element in profile.elements.values()
        }
        # Most values are plain strings that no other record has, so their Turtle is prepared with a gap.
        self._simple: dict[Element, tuple[str, str, str]] = {}
        for element in profile.elements.values():
            if element.holds_values and element.kind != "relation":
                own, *others = self._predicate(element.property, element.group)
                entailed, lifted = ("".join(f"{name} {SELF};" for name in names) for names in others)
                self._simple[element] = f"{own} {SELF};", entailed, lifted
        self._timed = {e.group for e in profile.elements.values() if e.kind.traits.timed}
        self._named = {form: types(table, kind) for form, kind in _NAMED.items()}
        self._note_types = types(table, *table.ranges.get(BM + "valueNote", ()))

    def _term(self, term: Datum, internal: bool) -> tuple[str, str]:
        """A term as Turtle, and the triples of its node. Internal text never enters an IRI."""
        form, text, vocabulary = term
        if form == "concept":
            return f"<{text}>", ""
        if form == "string" or (internal and form in ("agent", "place", "term", "class")):
            return quoted(text), ""
        if form == "class":
            return f"<{class_iri(vocabulary, text)}>", ""
        if form == "term":
            node = data(node_path(term))
            return node, f"{node} a skos:Concept; skos:prefLabel {quoted(text)}@zh.\n"
        if form in _NAMED:
            node = data(node_path(term))
            return node, f"{node} {self._named[form]} rdfs:label {quoted(text)}.\n"
        return f'"{text}"^^xsd:{form}', ""

    def _predicate(self, iri: str, group: Element | None) -> tuple[str, list[str], list[str]]:
        if (iri, group) not in self._predicates:
            lifted = self.table.chains.get((group.property, iri), ()) if group else ()
            self._predicates[iri, group] = (
                short(iri),
                [short(name) for name in self.table.above.get(iri, ())],
                [short(name) for name in lifted],
            )
        return self._predicates[iri, group]

    def statement(self, element: Element, typed: Typed) -> Statement:
        assert typed.datum
        if typed.datum.form == "string" and element in self._simple and not (typed.scheme or typed.extras):
            value = quoted(typed.datum.text)
            own_part, entailed_part, lifted_part = self._simple[element]
            return Statement(
                value,
                own_part.replace(SELF, value),
                entailed_part.replace(SELF, value),
                lifted_part.replace(SELF, value),
                "",
                (),
                (),
            )
        pairs = [(element.property, typed.datum), *(typed.extras if element.group else ())]
        if element.kind == "relation" and not element.internal:
            pairs, own = [], f"<urn:mention:{digest(typed.text)}>"
        else:
            own = self._term(typed.datum, element.internal)[0]
        asserted = entailed = lifted = note = ""
        nodes: list[str] = []
        for iri, term in pairs:
            value, node = self._term(term, element.internal)
            predicate, supers, through_group = self._predicate(iri, element.group)
            asserted += f"{predicate} {value};"
            entailed += "".join([f"{name} {value};" for name in supers])
            lifted += "".join([f"{name} {value};" for name in through_group])
            if node:
                nodes.append(node)
        if typed.keeps_wording or not pairs:
            note += f"bm:wording {quoted(typed.text)};"
        if typed.scheme and (element.kind != "identifier" or len(element.rules.schemes) != 1):
            known = typed.scheme.startswith(ROOT) and typed.scheme in self.profile.ontology.about
            value, node = self._term(
                Datum(Form.CONCEPT if known else Form.TERM, typed.scheme, "encoding-scheme"), element.internal
            )
            note += f"bm:scheme {value};"
            nodes += [node] if node else []
        if not element.group:
            note += "".join(f"{short(iri)} {self._term(term, True)[0]};" for iri, term in typed.extras)
        if note:
            note = f"{self._note_types}bm:noteProperty {short(element.property)};{note}"
            note += f"bm:noteValue {own};" if pairs else ""
        classes = tuple(term for _, term in pairs if term.form == "class" and not element.internal)
        return Statement(own, asserted, entailed, lifted, note, tuple(nodes), classes)

    def _add(
        self, readings: Sequence[Reading], node: _Node, hidden: _Node, tops: tuple[_Node, _Node], out: Description
    ) -> None:
        seen: set[tuple[Element, str]] = set()
        for element, value, typed, _ in readings:
            if typed.remarks:
                out.remarks += [Remark(r, element.key, value.text, value.location, d) for r, d in typed.remarks]
            if typed.datum is None:
                continue
            statement = self._statements.get(typed)
            if statement is None:
                statement = self.statement(element, typed)
                if not element.kind.traits.free_text and typed.seconds is None:
                    self._statements[typed] = statement
            # RDF can't show a value twice. 导演 beside 总导演 is one concept, but only a repeat where one is allowed.
            occurrence = element, statement.term + statement.note if element.repeatable else statement.term
            if occurrence in seen:
                rule = Rule.DUPLICATE if element.repeatable or element.rules.soft_single else Rule.REPEATED
                out.remarks.append(Remark(rule, element.key, value.text, value.location))
            seen.add(occurrence)
            holder = hidden if element.internal else node
            holder.asserted.append(statement.asserted)
            holder.entailed.append(statement.entailed)
            if statement.lifted:
                tops[element.internal].entailed.append(statement.lifted)
            if statement.note:
                holder.notes.append(statement.note)
            if statement.nodes:
                out.nodes += statement.nodes
            if statement.classes:
                out.classes += statement.classes
            if edge := self._edges.get(element):
                out.links.append((edge, element.key, typed.text))
                if not statement.asserted:
                    out.checked += f"<{node.subject}> {short(edge)} {statement.term}.\n"

    def _year(self, readings: Sequence[Reading]) -> int | None:
        dates = [
            (rank, int(typed.datum.text[:4]))
            for element, _, typed, _ in readings
            if element.kind == "date" and typed.datum and typed.datum.form in _DATES and not element.internal
            if (rank := self._year_ranks.get(element.property)) is not None
        ]
        return min(dates)[1] if dates else None

    def describe(self, unit: WrittenRecord, readings: Sequence[Reading]) -> Description:
        if len(self._statements) > _CACHE_SIZE:
            self._statements.clear()
        out = Description(year=self._year(readings), spans=spans(readings))
        tops = top, hidden_top = _Node(SELF), _Node(SELF)
        public, internal = [top], [hidden_top]
        top.asserted.append(f"a <{unit.level.iri}>;")
        top.entailed.append(self._types[unit.level.id])
        self._add(readings, top, hidden_top, tops, out)
        for group, position, parts in groups(readings):
            subject = f"{SELF}#{fragment(group)}-{position}"
            node, hidden = _Node(subject), _Node(subject)
            self._add(parts, node, hidden, tops, out)
            # A group with nothing public in it is itself internal.
            owner, holder = (top, node) if node.asserted else (hidden_top, hidden)
            predicate, supers, _ = self._predicate(group.property, None)
            owner.asserted.append(f"{predicate} <{subject}>;")
            owner.entailed += [f"{name} <{subject}>;" for name in supers]
            holder.asserted.append(f"bm:position {position};")
            holder.entailed.append(self._group_types[group])
            node.asserted += _seconds(spans(parts)) if group in self._timed else ()
            public.append(node)
            internal.append(hidden)
        if out.year is not None:
            top.asserted.append(f"bm:year {out.year};")
        top.asserted += _seconds(out.spans)
        out.asserted = "".join([node.asserted_turtle() for node in public])
        out.entailed = "".join([node.turtle(node.entailed) for node in public])
        if secret := "".join([node.asserted_turtle() for node in internal if node.asserted]):
            out.checked += secret
            # A triple in both graphs would give a query two rows.
            hidden_top.entailed = [piece for piece in hidden_top.entailed if piece not in out.entailed]
            out.internal = secret + "".join([node.turtle(node.entailed) for node in internal])
        return out


def groups(readings: Sequence[Reading]) -> list[tuple[Element, int, Sequence[Reading]]]:
    """The groups that have anything in them, each with its position among its kind."""
    found = []
    counts: dict[str, int] = {}
    for element, _, _, parts in readings:
        if parts and any(part.typed.datum for part in parts):
            name = fragment(element)
            counts[name] = counts.get(name, 0) + 1
            found.append((element, counts[name], parts))
    return found
