"""One change to a catalogue: records in and out of SQLite, with the graph kept in step."""

import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial
from pathlib import Path

from bianmu.formats.sources import Source
from bianmu.graph.edges import edge_template, held_by, stand_in
from bianmu.graph.entailment import Entailments
from bianmu.ingest.derive import Derived, Job, derive_packed
from bianmu.ingest.identity import Identities, Minted
from bianmu.ingest.keys import Keys
from bianmu.ingest.links import Linker
from bianmu.ingest.pipeline import Loaded, Progress
from bianmu.ingest.workers import INLINE, Workers
from bianmu.model.namespaces import BM
from bianmu.model.profiles import shipped_ontology
from bianmu.store import records as entries
from bianmu.store.database import own_profiles
from bianmu.store.graph import GraphWriter

Shown = tuple[int, str, int, Derived]  # resource, slug, source, and what follows from that source's record


def source_path(source: Source) -> str:
    return Source(str(Path(source.name).resolve())).shown if source.data is None else source.shown


class Update:
    """Without a graph it only works out identities, links and findings, which is all that validation needs."""

    def __init__(self, db: sqlite3.Connection, job: Job, graph: GraphWriter | None = None) -> None:
        self._db, self._job, self._graph = db, job, graph
        self._table = job.table or Entailments()
        self._now = db.execute("INSERT INTO write VALUES (NULL, '')").lastrowid
        self._identities = Identities(db)
        self._linker = Linker(db, [shipped_ontology(), *(profile.ontology for profile in own_profiles(db).values())])
        self._tally: Counter[tuple[str, str]] = Counter()
        self._vacant: set[int] = set()  # resources whose shown record has gone
        self._holders: dict[int, str] = {}
        db.execute("CREATE TEMP TABLE touched (id INTEGER PRIMARY KEY)")
        db.execute("CREATE TEMP TABLE loaded (id INTEGER PRIMARY KEY)")

    def _holder(self, source: int) -> str:
        if source not in self._holders:
            self._holders[source] = self._db.execute("SELECT holder FROM source WHERE id = ?", (source,)).fetchone()[0]
        return self._holders[source]

    def _state(self, source: int, record: Derived) -> tuple[object, ...]:
        """A resource's columns from `digest` on."""
        digest = record.keys[2] + "\n".join((self._holder(source), *record.names)).encode()
        facets = record.search[3] if record.search else ""
        return digest, record.profile, record.level, record.title, record.year, "\n".join(record.names), facets

    def _publish(self, shown: Sequence[Shown]) -> None:
        """Put records into the link keys, the index and the graph."""
        self._tally.update((record.profile, record.level) for *_, record in shown)
        self._linker.add(
            [(key, resource) for resource, _, _, record in shown for key in record.names],
            [(resource, *link) for resource, _, _, record in shown for link in record.links],
        )
        if self._graph is None:
            return
        self._db.executemany("INSERT OR IGNORE INTO touched VALUES (?)", [(resource,) for resource, *_ in shown])
        self._db.executemany(
            "INSERT INTO search (rowid, title, body, facets) VALUES (?, ?, ?, ?)",
            [(resource, *record.search[:3]) for resource, _, _, record in shown],
        )
        holding = cache(partial(held_by, self._table))
        for _, slug, source, record in shown:
            self._graph.add_record(slug, record.public, record.internal, record.nodes, record.classes)
            if holder := self._holder(source):
                self._graph.add(holding(holder).format(f"<{self._graph.base}resource/{slug}>"))

    def _retract(self, resource: int) -> None:
        slug, source, profile, level, names = self._db.execute(
            "SELECT slug, source, profile, level, names FROM resource WHERE id = ?", (resource,)
        ).fetchone()
        if source is None:
            return
        self._tally[profile, level] -= 1
        self._linker.forget(resource, names.split("\n"))
        self._db.execute("DELETE FROM search WHERE rowid = ?", (resource,))
        self._db.execute(
            "UPDATE resource SET source = NULL, digest = NULL, changed = ? WHERE id = ?", (self._now, resource)
        )
        if self._graph:
            self._graph.withdraw(slug)

    def _show(self, shown: Sequence[Shown]) -> None:
        """Make these the records of resources that exist. One that says the same as before costs nothing."""
        changed = []
        for resource, slug, source, record in shown:
            state = self._state(source, record)
            self._vacant.discard(resource)
            if not self._db.execute(
                "UPDATE resource SET source = ? WHERE id = ? AND digest = ?", (source, resource, state[0])
            ).rowcount:
                self._retract(resource)
                self._db.execute(
                    "UPDATE resource SET source = ?, changed = ? WHERE id = ?", (source, self._now, resource)
                )
                self._restate(resource, state)
                changed.append((resource, slug, source, record))
        self._publish(changed)

    def _restate(self, resource: int, state: tuple[object, ...]) -> None:
        self._db.execute(
            "UPDATE resource SET (digest, profile, level, title, year, names, "
            "facets) = (?, ?, ?, ?, ?, ?, ?) WHERE id = ?",
            (*state, resource),
        )

    def _add_findings(self, shown: Sequence[Shown]) -> None:
        rows = [(source, resource, *finding) for resource, _, source, record in shown for finding in record.findings]
        self._db.executemany("INSERT INTO finding VALUES (?, ?, ?, ?)", rows)

    def _identify(self, records: Sequence[Derived], tops: Iterator[int | None], source: int) -> list[Minted]:
        children: dict[int, list[int]] = defaultdict(list)
        for place, record in enumerate(records):
            if record.parent is not None:
                children[record.parent].append(place)
        minted: list[Minted] = []
        matches: dict[int, int | None] = {}
        for place, record in enumerate(records):
            parent = None if record.parent is None else minted[record.parent]
            resource = matches.get(place) if parent else next(tops)
            minted.append(
                self._identities.existing(resource) if resource else self._identities.mint(record.keys[3], parent)
            )
            if resource and place in children:
                incoming = [Keys(*records[child].keys) for child in children[place]]
                matches.update(zip(children[place], self._identities.match(incoming, source, resource), strict=True))
        return minted

    def load(self, loaded: Loaded, holder: str = "", mapping: str = "") -> None:
        """Replace what a source gave before with what it gives now."""
        db = self._db
        source: int = db.execute(
            "INSERT INTO source VALUES (NULL, ?, ?, (SELECT coalesce(max(turn), 0) + 1 "
            "FROM source), ?, ?) ON CONFLICT (path)"
            " DO UPDATE SET (name, turn, holder, mapping) = (excluded.name, "
            "excluded.turn, excluded.holder, excluded.mapping)"
            " RETURNING id",
            (source_path(loaded.source), loaded.source.shown, holder, mapping),
        ).fetchall()[0][0]
        self._holders[source] = holder
        db.execute("INSERT OR IGNORE INTO loaded VALUES (?)", (source,))
        db.execute("DELETE FROM finding WHERE source = ?", (source,))
        gone = {
            row[0] for row in db.execute("SELECT resource FROM entry WHERE source = ? AND body IS NOT NULL", (source,))
        }
        tops, position = iter(self._identities.match(loaded.tops, source, None)), 0
        for batch in loaded.batches:
            records = batch.open()
            minted = self._identify(records, tops, source)
            pairs = list(zip(minted, records, strict=True))
            db.executemany(
                "INSERT INTO resource VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                [
                    (
                        m.id,
                        m.slug,
                        None if r.parent is None else minted[r.parent].id,
                        m.clash,
                        source,
                        self._now,
                        *self._state(source, r),
                    )
                    for m, r in pairs
                    if m.fresh
                ],
            )
            db.executemany(
                "REPLACE INTO entry VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                [
                    (source, at, m.id, r.parent is None, r.profile, *r.keys, r.body)
                    for at, (m, r) in enumerate(pairs, position)
                ],
            )
            self._identities.written()
            self._identities.remember((m.id, r.keys[1]) for m, r in pairs if r.parent is None)
            position += len(records)
            gone.difference_update(m.id for m in minted)
            self._add_findings([(m.id, m.slug, source, r) for m, r in pairs if r.findings])
            self._publish([(m.id, m.slug, source, r) for m, r in pairs if m.fresh])
            self._show([(m.id, m.slug, source, r) for m, r in pairs if not m.fresh])
        self._drop([(resource, source) for resource in sorted(gone)])

    def _drop(self, pairs: Sequence[tuple[int, int]]) -> None:
        for pair in pairs:
            self._db.execute("UPDATE entry SET body = NULL WHERE resource = ? AND source = ?", pair)
            self._db.execute("DELETE FROM finding WHERE resource = ? AND source = ?", pair)
            if self._db.execute("SELECT 1 FROM resource WHERE id = ? AND source = ?", pair).fetchone():
                self._vacant.add(pair[0])

    def remove(self, condition: str, *arguments: object) -> int:
        """Remove the stored records that meet a condition on their entry, and say how many resources had one."""
        pairs = self._db.execute(
            f"SELECT resource, source FROM entry WHERE body IS NOT NULL AND {condition}", arguments
        ).fetchall()
        self._drop(pairs)
        self._db.executemany(
            "UPDATE source SET turn = NULL WHERE id = ?1 AND NOT EXISTS (SELECT 1 "
            "FROM entry WHERE source = ?1 AND body IS NOT NULL)",
            {(source,) for _, source in pairs},
        )
        return len({resource for resource, _ in pairs})

    def _fill_vacancies(self) -> None:
        """Show the latest other source's record of each resource that lost its own, or else remove the resource."""
        heirs: dict[int, set[int]] = defaultdict(set)
        for resource in sorted(self._vacant):
            heir = self._db.execute(
                "SELECT s.id FROM entry e JOIN source s ON s.id = e.source WHERE e.resource = ? AND e.body IS NOT NULL"
                " ORDER BY s.turn DESC",
                (resource,),
            ).fetchone()
            if heir:
                heirs[heir[0]].add(resource)
            else:
                self._retract(resource)
        for source, resources in heirs.items():
            for stored, packed in entries.batches(self._db, source):
                if not resources.isdisjoint(entry.resource for entry in stored):
                    pairs = zip(stored, derive_packed(packed, self._job).open(), strict=True)
                    self._show([(e.resource, e.slug, source, record) for e, record in pairs if e.resource in resources])

    def derive_again(self, progress: Progress, pool: Workers = INLINE) -> None:
        """Work out everything from the stored records, into an empty graph."""
        db = self._db
        for table in ("finding", "tally", "name", "link", "want", "search"):
            db.execute(f"DELETE FROM {table}")
        sources = [row[0] for row in db.execute("SELECT id FROM source WHERE turn IS NOT NULL ORDER BY turn")]
        calls = (
            (stored, (derive_packed, packed, self._job)) for s in sources for stored, packed in entries.batches(db, s)
        )
        for stored, batch in pool.map(calls):
            pairs = list(zip(stored, batch.open(), strict=True))
            db.executemany(
                "UPDATE entry SET (worldwide, named, content, wanted, titled) = (?, ?, ?, ?, ?) "
                "WHERE resource = ? AND source = ?",
                [(*record.keys, entry.resource, entry.source) for entry, record in pairs],
            )
            self._identities.remember((e.resource, r.keys[1]) for e, r in pairs if r.parent is None)
            self._add_findings([(e.resource, e.slug, e.source, record) for e, record in pairs])
            shown = [(e.resource, e.slug, e.source, record) for e, record in pairs if e.shown]
            for resource, _, source, record in shown:
                self._restate(resource, self._state(source, record))
            self._publish(shown)
            progress(0, len(pairs))

    def _write_edges(self, graph: GraphWriter) -> None:
        """Add every edge that touches a record whose triples were written or whose links moved."""
        template = cache(partial(edge_template, self._table))
        iri = f"<{graph.base}resource/{{}}>".format
        segment_of = template(BM + "segmentOf").format
        for slug, parent in self._db.execute(
            "SELECT r.slug, p.slug FROM touched t CROSS JOIN resource r "
            "ON r.id = t.id JOIN resource p ON p.id = r.parent"
            " WHERE r.source IS NOT NULL UNION ALL SELECT r.slug, p.slug "
            "FROM touched t CROSS JOIN resource r ON r.parent = t.id"
            " JOIN resource p ON p.id = t.id WHERE r.source IS NOT NULL AND r.id NOT IN touched"
        ):
            graph.add(segment_of(iri(slug), iri(parent)))
        named: set[str] = set()
        for slug, edge, target, node, kind, text in self._db.execute(
            "SELECT r.slug, l.property, t.slug, l.node, l.kind, l.text FROM link l JOIN resource r ON r.id = l.resource"
            " LEFT JOIN resource t ON t.id = l.target WHERE l.state != 'self' AND l.id IN"
            " (SELECT id FROM link WHERE resource IN touched UNION ALL SELECT id FROM link WHERE target IN touched)"
        ):
            graph.add(template(edge).format(iri(slug), iri(target) if target else f"<{graph.base}{node}>"))
            if not target and node not in named:
                named.add(node)
                graph.add(stand_in(self._table, kind, text))

    def finish(self) -> None:
        db, graph = self._db, self._graph
        self._fill_vacancies()
        for resource, target, node in self._linker.settle():
            db.execute("UPDATE resource SET changed = ? WHERE id = ?", (self._now, resource))
            db.execute("INSERT OR IGNORE INTO touched VALUES (?)", (resource,))
            if graph:
                old = f"resource/{self._identities.existing(target).slug}" if target else node
                graph.unlink(f"resource/{self._identities.existing(resource).slug}", old)
        db.executemany(
            "INSERT INTO tally VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET records = records + excluded.records",
            [(*key, change) for key, change in self._tally.items()],
        )
        if graph:
            self._write_edges(graph)
            graph.finish()
