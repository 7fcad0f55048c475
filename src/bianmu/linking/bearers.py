"""Who bears each name that has been merged, split or described."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bianmu.graph.entailment import Entailments
from bianmu.graph.iris import data, digest, node_path, quoted
from bianmu.model.decisions import DIFFERENT, SAME, AgentKind, Authority, Clash, Decision, Matter
from bianmu.model.namespaces import BM
from bianmu.values.typed import Datum, Form

_CLASSES = {AgentKind.PERSON: BM + "Person", AgentKind.BODY: BM + "Body"}
_SINGLE = ("preferred", "kind", "began", "ended")
_DATE_TYPES = (Form.YEAR, Form.YEAR_MONTH, Form.DATE)  # by the number of hyphens


class Bearer(NamedTuple):
    """One person or body."""

    datum: Datum  # which its IRI is made from, so that a new preferred form doesn't change that
    label: str
    variants: tuple[str, ...]
    known: Authority


def _date(text: str) -> str:
    return f'"{text}"^^xsd:{_DATE_TYPES[text.count("-")]}'


def bearer_node(table: Entailments, bearer: Bearer) -> str:
    known = bearer.known
    said = [table.types(_CLASSES[AgentKind(known.kind)] if known.kind else BM + "Agent", BM + "Agent")]
    said.append(f"rdfs:label {quoted(bearer.label)};")
    said += [f"skos:altLabel {quoted(variant)};" for variant in bearer.variants]
    said += [f"skos:exactMatch <{iri}>;" for iri in known.matches]
    if known.began:
        said.append(f"bm:began {_date(known.began)};")
    if known.ended:
        said.append(f"bm:ended {_date(known.ended)};")
    return f"{data(node_path(bearer.datum))} {''.join(said)}.\n"


class _Group:
    """Names that are one. The first gives the IRI."""

    def __init__(self, name: str) -> None:
        self.names = [name]
        self.described_by: list[Decision] = []
        self.kept_from: list[Decision] = []


class Bearers:
    """The decisions come with the one that prevails first. `slug_now` follows a record that has a new IRI."""

    def __init__(self, decisions: Sequence[Decision], slug_now: Callable[[str], str]) -> None:
        self.by_name: dict[str, Bearer] = {}
        self.by_record: dict[str, dict[str, Bearer]] = defaultdict(dict)  # for a split name, by name and then slug
        self.clashes: list[Clash] = []
        self._groups: dict[str, _Group] = {}
        self._splitting: dict[Bearer, Decision] = {}
        pairs = [one for one in decisions if one.matter == Matter.NAMES]
        authorities = [one for one in decisions if one.matter == Matter.AUTHORITY]
        self._merge_pairs(pairs)
        self._merge_variants([one for one in authorities if not one.other])
        for group in dict.fromkeys(self._groups.values()):
            self._add_whole(group)
        for decision in authorities:
            if decision.other:
                self._add_split(decision, slug_now)

    def _group(self, name: str) -> _Group:
        return self._groups.setdefault(name, _Group(name))

    def _obstacle(self, kept: _Group, other: _Group) -> Decision | None:
        for apart in other.kept_from:
            if {self._group(apart.subject), self._group(apart.other)} == {kept, other}:
                return apart
        return other.described_by[0] if kept.described_by and other.described_by else None

    def _merge(self, decision: Decision, name: str) -> None:
        kept, other = self._group(decision.subject), self._group(name)
        if kept is other:
            return
        if obstacle := self._obstacle(kept, other):
            self.clashes.append(Clash(decision, obstacle))
            return
        kept.names += other.names
        kept.described_by += other.described_by
        kept.kept_from += other.kept_from
        self._groups.update(dict.fromkeys(other.names, kept))

    def _merge_pairs(self, pairs: list[Decision]) -> None:
        for decision in pairs:
            if decision.answer == DIFFERENT:
                self._group(decision.subject).kept_from.append(decision)
                self._group(decision.other).kept_from.append(decision)
        for decision in pairs:
            if decision.answer == SAME:
                self._merge(decision, decision.other)

    def _merge_variants(self, authorities: list[Decision]) -> None:
        """A variant that two rows give doesn't make their bearers one."""
        for decision in authorities:
            self._group(decision.subject).described_by.append(decision)
        for decision in authorities:
            known = Authority.of(decision)
            for name in filter(None, (known.preferred, *known.variants)):
                self._merge(decision, name)

    def _pooled(self, group: _Group) -> Authority:
        single: dict[str, str] = {}
        given_by: dict[str, Decision] = {}
        matches: set[str] = set()
        for decision in group.described_by:
            known = Authority.of(decision)
            matches.update(known.matches)
            for part in _SINGLE:
                if value := getattr(known, part):
                    given_by.setdefault(part, decision)
                    if single.setdefault(part, value) != value:
                        self.clashes.append(Clash(decision, given_by[part]))
        preferred, kind, began, ended = (single.get(part, "") for part in _SINGLE)
        return Authority(preferred, (), kind, began, ended, tuple(sorted(matches)))

    def _add_whole(self, group: _Group) -> None:
        if len(group.names) == 1 and not group.described_by:
            return
        known = self._pooled(group)
        label = known.preferred if known.preferred in group.names else group.names[0]
        variants = tuple(sorted(set(group.names) - {label}))
        bearer = Bearer(Datum(Form.AGENT, group.names[0]), label, variants, known)
        self.by_name.update(dict.fromkeys(group.names, bearer))

    def _give(self, table: dict[str, Bearer], key: str, bearer: Bearer) -> None:
        holder = table.setdefault(key, bearer)
        if holder != bearer:
            other = self._splitting.get(holder) or self._decision_on(key)
            self.clashes.append(Clash(self._splitting[bearer], other or self._splitting[bearer]))

    def _decision_on(self, name: str) -> Decision | None:
        return next(iter(self._group(name).described_by), None)

    def _add_split(self, decision: Decision, slug_now: Callable[[str], str]) -> None:
        known = Authority.of(decision)
        shared = self._group(decision.subject).names
        label = known.preferred or decision.subject
        if label in shared and decision.other != label:
            label += f"（{decision.other}）"
        own = sorted({known.preferred, *known.variants} - {"", *shared})
        variants = tuple(sorted({*shared, *own} - {label}))
        datum = Datum(Form.AGENT, decision.other, vocabulary=digest(decision.subject))
        bearer = Bearer(datum, label, variants, known._replace(records=()))
        self._splitting[bearer] = decision
        for name in own:
            self._give(self.by_name, name, bearer)
        for name in shared:
            for slug in known.records:
                self._give(self.by_record[name], slug_now(slug), bearer)
