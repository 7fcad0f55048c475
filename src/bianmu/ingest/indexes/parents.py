"""What a segment has from a parent in another file: its item, its frame rate, and the span that it must lie in.

A record is derived from its own file alone, so that its keys never depend on what else is loaded. Once the links are
settled, this puts right what the parent changes. A segment at the top of its file is *loose*, the record that it is
linked to is its *adopter*, and a *family* is a top-level record with all the segments nested in it.
"""

from collections import Counter, defaultdict
from functools import cache, lru_cache, partial
from typing import NamedTuple

from bianmu.graph.triples import Describer
from bianmu.ingest.changes import Changes
from bianmu.ingest.derive.publication import publication
from bianmu.ingest.indexes.index import Index
from bianmu.ingest.indexes.triples import RecordWriter
from bianmu.model import limits
from bianmu.model.finding import locate
from bianmu.model.holdings import combined
from bianmu.model.profile import Level
from bianmu.model.record import WrittenRecord
from bianmu.store import adoptions, entries, findings, records, resources
from bianmu.store.adoptions import Adoption, PartOf
from bianmu.store.entries import EntryId
from bianmu.store.graph import GraphWriter, RecordTriples
from bianmu.store.profiles import profile_finder
from bianmu.store.resources import Resource
from bianmu.validation.times import TIME_RULES, time_remarks
from bianmu.values.reading import frame_rate, read_values
from bianmu.values.timespan import Span, spans


class _Parent(NamedTuple):
    """All that a record hands down to the segments in it."""

    item: int | None = None
    rate: float | None = None
    spans: tuple[Span, ...] = ()


def _top(slug: str) -> str:
    return slug.partition("/")[0]


def _handed_down(record: WrittenRecord, resource: int, above: _Parent) -> _Parent:
    is_item = not record.level.is_segment and not record.level.is_collection
    rate = frame_rate(record) or above.rate
    return _Parent(resource if is_item else above.item, rate, tuple(spans(read_values(record, rate=rate))))


class _Lineage:
    def __init__(self, changes: Changes, graph: GraphWriter | None) -> None:
        self._db = changes.db
        self._changes = changes
        self._graph = graph
        self._profile = profile_finder(self._db)
        self._describer = cache(partial(Describer, table=changes.entailments))
        self._parent = lru_cache(maxsize=1000)(self._look_up_parent)
        self._links = self._sole_links()

    def _level(self, record: Resource | PartOf) -> Level:
        return self._profile(record.profile).levels[record.level]

    def _sole_links(self) -> dict[str, PartOf]:
        """By slug, the loose segments that name just one parent."""
        named = defaultdict(list)
        for link in adoptions.parts_of(self._db):
            if self._level(link).is_segment:
                named[link.slug].append(link)
        return {slug: links[0] for slug, links in named.items() if len(links) == 1}

    def _families_above(self, slug: str) -> list[str]:
        """The slug of its adopter's family, then of that one's adopter's, and so on as far as the limit."""
        above: list[str] = []
        while slug in self._links and len(above) < limits.FILES_DEEP:
            slug = _top(self._links[slug].target_slug)
            above.append(slug)
        return above

    def _adopter(self, slug: str) -> int | None:
        """None for a segment that is part of a collection, or whose parents never end, as in a circle."""
        if slug not in self._links or len(self._families_above(slug)) == limits.FILES_DEEP:
            return None
        target = self._links[slug].target
        return None if self._level(resources.get(self._db, target)).is_collection else target

    def _look_up_parent(self, resource_id: int | None) -> _Parent:
        if resource_id is None:
            return _Parent()
        resource = resources.get(self._db, resource_id)
        above = self._parent(resource.parent or self._adopter(resource.slug))
        return _handed_down(self._shown(resource_id), resource_id, above)

    def _shown(self, resource: int) -> WrittenRecord:
        return combined(records.versions(self._db, resource))

    def _check_times(self, resource: Resource, above: _Parent) -> None:
        for holder in entries.sources_holding(self._db, resource.id):
            record = records.written(self._db, resource.id, holder.source)
            remarks = time_remarks(read_values(record, rate=above.rate), above.spans)
            found = [locate(record, remark) for remark in remarks]
            findings.replace_some(self._db, EntryId(resource.id, holder.source), TIME_RULES, found)

    def _retime(self, resource: Resource, above: _Parent, *, even_if_alike: bool) -> None:
        """Write a record's triples again if the rate changes them, or `even_if_alike` to clear what it had before."""
        record = self._shown(resource.id)
        describer = self._describer(record.profile)
        readings = read_values(record, with_defaults=True, rate=above.rate)
        now = describer.describe(record, readings)
        alone = describer.describe(record, read_values(record, with_defaults=True))
        if even_if_alike or now.asserted != alone.asserted:
            published = publication(record, readings, now, describer, self._changes.job.decided, resource.slug)
            self._rewrite(resource, published.triples, now.milliseconds)

    def _rewrite(self, resource: Resource, triples: RecordTriples, milliseconds: int) -> None:
        assert self._graph
        resources.adjust_tally(self._db, Counter(), Counter({resource.tallied: milliseconds - resource.milliseconds}))
        resources.set_milliseconds(self._db, resource.id, milliseconds)
        self._graph.withdraw(resource.slug)
        holders = {holder.name for holder in entries.sources_holding(self._db, resource.id)}
        RecordWriter(self._changes, self._graph).write(resource.slug, triples, holders, hidden=bool(resource.hidden))
        self._changes.touch([resource.id])

    def _put_in_item(self, segment: Resource, item: int) -> None:
        if self._graph:
            start = f"{self._graph.base}resource/"
            edge = f"<{start}{segment.slug}> bm:inItem <{start}{resources.slug_of(self._db, item)}>.\n"
            self._graph.add(edge, hidden=bool(segment.hidden))

    def _settle_family(self, slug: str, before: Adoption | None) -> None:
        members = [resources.get(self._db, member) for member in adoptions.family(self._db, slug)]
        adopter = self._adopter(slug)
        outside = self._parent(adopter)
        now = Adoption(members[0].id, outside.item, outside.rate) if adopter else None
        has_changed = before is not None and before != now
        for member in members:
            above = self._parent(member.parent) if member.parent else outside
            self._check_times(member, above)
            if self._graph and (outside.rate or has_changed):
                self._retime(member, above, even_if_alike=has_changed)
            if outside.item:
                self._put_in_item(member, outside.item)
        adoptions.replace(self._db, members[0].id, now)

    def settle(self) -> None:
        """For each loose family that this write has touched or checked, or touched a record above."""
        adoptions.forget_removed(self._db)
        adopted = adoptions.by_slug(self._db)
        if not adopted and not self._links:
            return
        touched = adoptions.touched_families(self._db) | set(map(_top, self._changes.rechecked))
        for slug in sorted(adopted.keys() | self._links.keys()):
            if slug in touched or not touched.isdisjoint(self._families_above(slug)):
                self._settle_family(slug, adopted.get(slug))


class ParentIndex(Index):
    def finish(self) -> None:
        _Lineage(self.changes, self.graph).settle()
