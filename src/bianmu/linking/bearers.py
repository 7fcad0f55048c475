"""Who bears each name that has been merged, split or described."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bianmu.graph.entailment import Entailments
from bianmu.graph.iris import data, digest, node_path, quoted
from bianmu.model.decisions import DIFFERENT, SAME, AgentKind, Authority, Clash, Decision, Matter
from bianmu.model.namespaces import BM
from bianmu.model.text import Text, excerpt
from bianmu.values.typed import Datum, Form

_CLASSES = {AgentKind.PERSON: BM + "Person", AgentKind.BODY: BM + "Body"}
_DATE_TYPES = (Form.YEAR, Form.YEAR_MONTH, Form.DATE)  # by the number of hyphens


_TOLD_APART = Text("{one} and {other} can't be both one and different", "{one}与{other}不能既相同又不同")
_BOTH_DESCRIBED = Text(
    "{other} is another row's name or form. If it is {one}, answer “same” for the two rows' names under Same name",
    "{other}是另一行的名称或形式。如果就是{one}，请在“名称异同”中将这两行的名称答为“相同”",
)
_BOTH_HAVE = Text("two bearers of one name both have {what}", "同一名称的两个同名者都有 {what}")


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
        self.told_apart_by: list[Decision] = []  # from some other name


def split_datum(name: str, mark: str) -> Datum:
    """One bearer of a split name. Its path is `agent/{the name's digest}/{the mark's}`."""
    return Datum(Form.AGENT, mark, vocabulary=digest(name))


def shared_name_path(path: str) -> str:
    """For the path of one bearer of a split name, that of the name. Otherwise it is empty."""
    steps = path.split("/")
    return "/".join(steps[:2]) if len(steps) == 3 and steps[0] == "agent" else ""


class Bearers:
    """The decisions come with the one that prevails first. `slug_now` follows a record that has a new IRI."""

    def __init__(self, decisions: Sequence[Decision], slug_now: Callable[[str], str]) -> None:
        self.by_name: dict[str, Bearer] = {}
        self.splits: dict[str, dict[str, Bearer]] = defaultdict(dict)  # by name, and then by slug
        self.clashes: list[Clash] = []
        self._groups: dict[str, _Group] = {}
        self._first_split: dict[tuple[_Group, str, str], Decision] = {}  # by mark, and by slug
        authorities = [one for one in decisions if one.matter == Matter.AUTHORITY]
        self._merge_pairs([one for one in decisions if one.matter == Matter.NAMES])
        self._merge_variants([one for one in authorities if not one.is_split])
        for group in dict.fromkeys(self._groups.values()):
            self._add_whole(group)
        for decision in authorities:
            if decision.is_split:
                self._add_split(decision, slug_now)

    def _group(self, name: str) -> _Group:
        return self._groups.setdefault(name, _Group(name))

    def _merge(self, decision: Decision, name: str) -> None:
        """Unless the two have been told apart, or each has a row of its own, which suggests two people."""
        kept, other = self._group(decision.subject), self._group(name)
        if kept is other:
            return
        names = {"one": excerpt(decision.subject), "other": excerpt(name)}
        for apart in other.told_apart_by:
            if {self._group(apart.subject), self._group(apart.other)} == {kept, other}:
                self.clashes.append(Clash(decision, apart, _TOLD_APART.fill(**names)))
                return
        if kept.described_by and other.described_by:
            self.clashes.append(Clash(decision, other.described_by[0], _BOTH_DESCRIBED.fill(**names)))
            return
        kept.names += other.names
        kept.described_by += other.described_by
        kept.told_apart_by += other.told_apart_by
        self._groups.update(dict.fromkeys(other.names, kept))

    def _merge_pairs(self, pairs: list[Decision]) -> None:
        for decision in pairs:
            if decision.answer == DIFFERENT:
                self._group(decision.subject).told_apart_by.append(decision)
                self._group(decision.other).told_apart_by.append(decision)
        for decision in pairs:
            if decision.answer == SAME:
                self._merge(decision, decision.other)

    def _merge_variants(self, authorities: list[Decision]) -> None:
        """A variant that two bearers have, as 老王 may be, only helps to find them. Its own records go to neither."""
        claimants = defaultdict(set)
        for decision in authorities:
            self._group(decision.subject).described_by.append(decision)
            for variant in Authority.of(decision).variants:
                claimants[variant].add(self._group(decision.subject))
        for decision in authorities:
            known = Authority.of(decision)
            own_variants = [variant for variant in known.variants if len(claimants[variant]) == 1]
            for name in filter(None, (known.preferred, *own_variants)):
                self._merge(decision, name)

    def _pooled(self, group: _Group) -> Authority:
        pooled = Authority()
        for decision in group.described_by:
            if values := pooled.at_odds_with(Authority.of(decision)):
                self.clashes.append(Clash(decision, group.described_by[0], Text(values, values)))
            pooled = pooled.completed_by(Authority.of(decision))
        return pooled

    def _add_whole(self, group: _Group) -> None:
        if len(group.names) == 1 and not group.described_by:
            return
        known = self._pooled(group)
        label = known.preferred if known.preferred in group.names else group.names[0]
        variants = tuple(sorted({*group.names, *known.variants} - {label}))
        bearer = Bearer(Datum(Form.AGENT, group.names[0]), label, variants, known)
        self.by_name.update(dict.fromkeys(group.names, bearer))

    def _is_first_with(self, decision: Decision, mark: str = "", slug: str = "") -> bool:
        """Among the bearers of a name, no two may have one mark, or one record."""
        first = self._first_split.setdefault((self._group(decision.subject), mark, slug), decision)
        if first is not decision:
            self.clashes.append(Clash(decision, first, _BOTH_HAVE.fill(what=excerpt(mark) or f"resource/{slug}")))
        return first is decision

    def _add_split(self, decision: Decision, slug_now: Callable[[str], str]) -> None:
        """Its variants only help to find it: no record is its own but those that are listed."""
        if not self._is_first_with(decision, mark=decision.other):
            return
        known = Authority.of(decision)
        shared = self._group(decision.subject).names
        label = known.preferred or decision.subject
        if label in shared and decision.other != label:
            label += f"（{decision.other}）"
        variants = tuple(sorted({*shared, known.preferred, *known.variants} - {"", label}))
        bearer = Bearer(split_datum(decision.subject, decision.other), label, variants, known._replace(records=()))
        for slug in map(slug_now, known.records):
            if self._is_first_with(decision, slug=slug):
                for name in shared:
                    self.splits[name][slug] = bearer
