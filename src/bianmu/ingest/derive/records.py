"""Everything that follows from a batch of records alone. This is the work that processes and clusters share."""

import pickle
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from bianmu.formats.assembly.kinship import ancestry
from bianmu.formats.sources import Options, Source, read_source
from bianmu.graph.entailment import Entailments
from bianmu.graph.given import given
from bianmu.graph.names import former_agent_keys, identifier_name, names
from bianmu.graph.triples import Describer, WrittenLink
from bianmu.ingest.derive.keys import identity_keys
from bianmu.ingest.derive.publication import publication
from bianmu.linking.decided import Decided
from bianmu.linking.works.facts import work
from bianmu.model import pinyin
from bianmu.model.errors import InputError
from bianmu.model.finding import Finding
from bianmu.model.profile import Profile
from bianmu.model.record import WrittenRecord
from bianmu.model.rules import Rule
from bianmu.query.search.index import indexed
from bianmu.store.encoding import Packed, encode_finding, encode_record, unpack
from bianmu.store.entries import Keys, Outline
from bianmu.store.facets import Facet
from bianmu.store.fulltext import Words
from bianmu.store.graph import RecordTriples
from bianmu.store.records import BATCH
from bianmu.store.works import StoredWork
from bianmu.validation.checks import Described, check, describe
from bianmu.validation.report import tally_key
from bianmu.values.areas.area import area_iri, lineage


@dataclass(frozen=True)
class Job:
    """What a worker needs besides the records."""

    engine: str
    stamp: str = ""  # names the table, so that a worker can keep what it has worked out with it
    table: Entailments | None = field(default=None, compare=False)  # None when only findings and keys are wanted
    decided: Decided = field(default_factory=Decided, compare=False)
    bases: tuple[str, ...] = field(default=(), compare=False)  # those that the catalogue's IRIs have, or have had


class EncodedFinding(NamedTuple):
    severity: str
    body: str


class Derived(NamedTuple):
    """One record as it will be stored, and all that follows from it."""

    parent: int | None  # its place in the batch
    profile: str
    level: str
    may_be_adopted: bool  # its family has a segment at the top
    title: str
    year: int | None
    body: str
    keys: Keys
    names: list[str]
    claim_name: str  # the one among them that only repeats its 记录号, where that is a record's IRI
    links: list[WrittenLink]
    findings: list[EncodedFinding]
    milliseconds: int
    # The rest are left empty in a check or a dry run, whose job has no table of entailments.
    triples: RecordTriples | None = None
    words: Words | None = None
    facets: str = ""
    sort_title: str = ""
    work: StoredWork | None = None  # a segment has none


class Batch(NamedTuple):
    """Derived records, packed so that they can wait on disk without being opened."""

    outlines: list[Outline]  # with parents by their place in the batch
    data: bytes

    def open(self) -> list[Derived]:
        derived: list[Derived] = pickle.loads(self.data)  # made by `_derive`, never read from a user's file
        return derived


def in_batches(roots: Iterable[WrittenRecord]) -> Iterator[list[WrittenRecord]]:
    """Records, parents first, cut only between families."""
    batch: list[WrittenRecord] = []
    for root in roots:
        batch += root.walk()
        if len(batch) >= BATCH:
            yield batch
            batch = []
    if batch:
        yield batch


@lru_cache(maxsize=32)
def _describer(profile: Profile, job: Job) -> Describer:
    return Describer(profile, job.table or Entailments())


def _shared_key(record: WrittenRecord, finding: Finding) -> Hashable | None:
    """A loose segment keeps its own note on the frame rate, since a parent in another file may yet give one."""
    if finding.rule == Rule.ASSUMED_RATE and ancestry(record)[0].level.is_segment:
        return None
    return tally_key(finding)


def _encoded(records: Sequence[WrittenRecord], findings: list[list[Finding]]) -> list[list[EncodedFinding]]:
    """Each record's findings as stored. One that is reported once stays with the first record that has it."""
    pairs = list(zip(records, findings, strict=True))
    counts = Counter(_shared_key(record, finding) for record, own in pairs for finding in own)
    encoded: list[list[EncodedFinding]] = []
    for record, own in pairs:
        kept = []
        for finding in own:
            key = _shared_key(record, finding)
            if key is None:
                kept.append(finding)
            elif key in counts:
                kept.append(replace(finding, count=counts.pop(key)))
        encoded.append([EncodedFinding(finding.severity, encode_finding(finding)) for finding in kept])
    return encoded


def _ready_to_publish(derived: Derived, described: Described, job: Job, slug: str) -> Derived:
    record, readings, description, _ = described
    published = publication(record, readings, description, _describer(record.profile, job), job.decided, slug)
    words, facets = indexed(record, published.readings, description.year, published.words)
    facets += sorted({f"{Facet.AREA}={area_iri(area.code)}" for code in published.areas for area in lineage(code)})
    stored_work = None
    if not record.level.is_segment:
        facts = work(record.level, record.title, published.readings, description.year, derived.milliseconds)
        stored_work = StoredWork(facts.encoded(), facts.keys)
    elements = given(record, readings, is_nested=derived.parent is not None)
    facets += [f"{Facet.ELEMENT}={clause}" for clause in sorted(elements.public)]
    facets += [f"{Facet.INTERNAL_ELEMENT}={clause}" for clause in sorted(elements.only_internal)]
    return derived._replace(
        triples=published.triples,
        work=stored_work,
        words=words,
        facets="\n".join(facets),
        sort_title=pinyin.sort_key(record.title),
    )


def _derived(described: Described, job: Job, parent: int | None, body: str, findings: list[EncodedFinding]) -> Derived:
    record, readings, description, _ = described
    keys = identity_keys(record, readings, description, job.bases)
    return Derived(
        parent=parent,
        profile=record.profile.id,
        level=record.level.id,
        may_be_adopted=record.level.is_segment and ancestry(record)[0].level.is_segment,
        title=record.title,
        year=description.year,
        body=body,
        keys=keys,
        names=names(record) + former_agent_keys(readings),
        claim_name=identifier_name(record.claim) if record.claim and keys.claim else "",
        links=description.links,
        findings=findings,
        milliseconds=description.milliseconds,
    )


def _derive(records: Sequence[WrittenRecord], bodies: Sequence[str], job: Job, slugs: Mapping[int, str]) -> Batch:
    described: list[Described] = []
    findings: list[list[Finding]] = []
    for profile, run in groupby(records, key=lambda record: record.profile):
        describer = _describer(profile, job)
        of_profile = describe(run, describer)
        described += of_profile
        findings += check(of_profile, describer, job.engine)
    places: dict[WrittenRecord | None, int] = {record: place for place, record in enumerate(records)}
    derived = []
    for record, one, body, own_findings in zip(records, described, bodies, _encoded(records, findings), strict=True):
        checked = _derived(one, job, places.get(record.parent), body, own_findings)
        derived.append(_ready_to_publish(checked, one, job, slugs.get(places[record], "")) if job.table else checked)
    return Batch([Outline(one.parent, one.keys) for one in derived], pickle.dumps(derived))


def keys_of(record: WrittenRecord) -> Keys:
    """A record's keys, without the cost of checking it."""
    (described,) = describe([record], _describer(record.profile, Job("")))
    return identity_keys(record, described.readings, described.description, ())


def derive_packed(packed: Sequence[Packed], job: Job, slugs: Mapping[int, str] | None = None) -> Batch:
    """`slugs` has those that are known, by their records' places. Only a split name needs them."""
    return _derive(unpack(packed, ""), [record.body for record in packed], job, slugs or {})


def _derive_file(source: Source, options: Options, job: Job) -> list[Batch] | InputError:
    try:
        roots = list(read_source(source, options))
    except InputError as error:
        return error
    return [_derive(records, list(map(encode_record, records)), job, {}) for records in in_batches(roots)]


def derive_files(sources: Sequence[Source], options: Options, job: Job) -> list[list[Batch] | InputError]:
    """Read small files whole. For each, its batches or why it can't be read."""
    return [_derive_file(source, options, job) for source in sources]
