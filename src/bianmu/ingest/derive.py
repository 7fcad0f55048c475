"""Everything that follows from a batch of records alone. This is the work that processes and clusters share."""

import marshal
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from bianmu.formats.sources import Options, Source, read_source
from bianmu.graph.entailment import Entailments
from bianmu.graph.names import names
from bianmu.graph.triples import Describer
from bianmu.ingest.keys import Keys, identity_keys
from bianmu.model.errors import InputError
from bianmu.model.finding import Finding
from bianmu.model.profile import Profile
from bianmu.model.record import WrittenRecord
from bianmu.query.index import indexed
from bianmu.store.encoding import Packed, encode_finding, encode_record, unpack
from bianmu.validation.checks import Described, check, describe
from bianmu.validation.report import tally_key

BATCH = 1000
_describers: dict[tuple[Profile, str], Describer] = {}


@dataclass(frozen=True)
class Job:
    engine: str
    table: Entailments | None = None  # None when only findings and keys are wanted
    stamp: str = ""  # names the table, so that a worker can keep what it has worked out with it


class Derived(NamedTuple):
    parent: int | None  # its place in the batch
    profile: str
    level: str
    title: str
    year: int | None
    body: str
    keys: tuple[bytes | None, bytes | None, bytes, str, bytes]
    names: list[str]
    links: list[tuple[str, str, str]]
    findings: list[tuple[str, str]]  # severity, and the rest as stored
    public: str
    internal: str
    nodes: list[str]
    classes: list[tuple[str, str]]
    search: tuple[str, ...]


class Batch(NamedTuple):
    """Derived records, packed so that they can wait on disk without being opened."""

    size: int
    tops: list[Keys]
    data: bytes

    def open(self) -> list[Derived]:
        return list(map(Derived._make, marshal.loads(self.data)))


def _describer(profile: Profile, job: Job) -> Describer:
    if (profile, job.stamp) not in _describers:
        if len(_describers) > 32:
            _describers.clear()
        _describers[profile, job.stamp] = Describer(profile, job.table or Entailments())
    return _describers[profile, job.stamp]


def _tally(findings: list[list[Finding]]) -> list[list[tuple[str, str]]]:
    """Each record's findings as stored. One that is reported once stays with the first record that has it."""
    counts: dict[object, int] = {}
    keyed = [[(tally_key(finding), finding) for finding in own] for own in findings]
    for key, _ in (pair for own in keyed for pair in own):
        counts[key] = counts.get(key, 0) + 1
    return [
        [
            (finding.severity, encode_finding(replace(finding, count=counts.pop(key)) if key else finding))
            for key, finding in own
            if key is None or key in counts
        ]
        for own in keyed
    ]


def _derive(units: Sequence[WrittenRecord], bodies: Sequence[str], job: Job) -> Batch:
    described: list[Described] = []
    findings: list[list[Finding]] = []
    for profile, run in groupby(units, key=lambda unit: unit.profile):
        describer = _describer(profile, job)
        records = describe(run, describer)
        described += records
        findings += check(records, describer, job.engine)
    rows, tops = [], []
    places = {unit: place for place, unit in enumerate(units)}
    for (unit, readings, d, _), body, found in zip(described, bodies, _tally(findings), strict=True):
        keys = identity_keys(unit, readings, d)
        if unit.parent is None:
            tops.append(keys)
        parent = places[unit.parent] if unit.parent else None
        known = (
            parent,
            unit.profile.id,
            unit.level.id,
            unit.title,
            d.year,
            body,
            tuple(keys),
            names(unit),
            [tuple(link) for link in d.links],
            found,
        )
        if job.table:
            classes = [(term.vocabulary, term.text) for term in d.classes]
            rows.append(
                (*known, d.asserted + d.entailed, d.internal, d.nodes, classes, tuple(indexed(unit, readings, d)))
            )
        else:
            rows.append((*known, "", "", [], [], ()))
    return Batch(len(rows), tops, marshal.dumps(rows))


def derive_packed(packed: Sequence[Packed], job: Job) -> Batch:
    return _derive(unpack(packed, ""), [record.body for record in packed], job)


def derive_files(sources: Sequence[Source], options: Options, job: Job) -> list[list[Batch] | InputError]:
    """Read small files whole. For each, its batches or why it can't be read."""
    results: list[list[Batch] | InputError] = []
    for source in sources:
        try:
            roots = list(read_source(source, options))
        except InputError as error:
            results.append(error)
            continue
        batches: list[list[WrittenRecord]] = [[]]
        for root in roots:
            if len(batches[-1]) >= BATCH:
                batches.append([])
            batches[-1] += root.walk()
        results.append([_derive(units, list(map(encode_record, units)), job) for units in batches])
    return results
