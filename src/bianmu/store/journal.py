"""What a write replaced, kept so that `undo` can put it back. Only a write's first change to a thing counts."""

import json
from collections.abc import Callable
from enum import StrEnum
from typing import Any, NamedTuple

from bianmu.store import sources
from bianmu.store.entries import EntryId
from bianmu.store.rows import Db, columns, scalar
from bianmu.store.sources import StoredSource


class Subject(StrEnum):
    SOURCE = "source"
    PROFILE = "profile"
    DECISIONS = "decisions"
    MEDIA = "media"
    SETTING = "setting"
    SUCCESSOR = "successor"
    WITHHOLDING = "withholding"


class EarlierEntry(NamedTuple):
    resource: int
    source: int
    position: int
    turn: int
    profile: str
    body: str | None


def rewrite(db: Db, subject: Subject, revised: Callable[[str, Any], Any]) -> None:
    """In every write's journal. `revised` takes a key and what was kept under it."""
    for write, key, text in db.execute("SELECT write, key, json FROM earlier WHERE subject = ?", (subject,)).fetchall():
        new_text = json.dumps(revised(key, json.loads(text)), ensure_ascii=False)
        db.execute(
            "UPDATE earlier SET json = ? WHERE (write, subject, key) = (?, ?, ?)", (new_text, write, subject, key)
        )


class Journal(NamedTuple):
    """One write's."""

    db: Db
    write: int

    def keep(self, subject: Subject, key: object, earlier: object) -> None:
        query = "INSERT OR IGNORE INTO earlier (write, subject, key, json) VALUES (?, ?, ?, ?)"
        self.db.execute(query, (self.write, subject, str(key), json.dumps(earlier, ensure_ascii=False)))

    def kept(self, subject: Subject) -> dict[str, Any]:
        rows = self.db.execute("SELECT key, json FROM earlier WHERE write = ? AND subject = ?", (self.write, subject))
        return {key: json.loads(text) for key, text in rows}

    def keep_source(self, source: StoredSource) -> None:
        """Call it before changing a source. One that isn't stored yet is kept as having no records."""
        earlier = sources.get(self.db, source.id) or source._replace(turn=None)
        self.keep(Subject.SOURCE, source.id, earlier._asdict())

    def kept_sources(self) -> list[StoredSource]:
        return [StoredSource(**fields) for fields in self.kept(Subject.SOURCE).values()]

    def keep_entry(self, entry: EntryId) -> None:
        """Call it before changing an entry. One that this same write added needs no keeping."""
        self.db.execute(
            f"""INSERT OR IGNORE INTO earlier_entry (write, content, {columns(EarlierEntry)})
            SELECT ?1, content, {columns(EarlierEntry)} FROM entry WHERE resource = ?2 AND source = ?3
            AND turn < (SELECT first_turn FROM write WHERE id = ?1)""",
            (self.write, entry.resource, entry.source),
        )

    def keep_absence(self, entry: EntryId) -> None:
        """Note that an entry is new, where its turn is too low to show that."""
        self.db.execute(
            f"INSERT OR IGNORE INTO earlier_entry (write, {columns(EarlierEntry)}) VALUES (?, ?, ?, 0, 0, '', NULL)",
            (self.write, entry.resource, entry.source),
        )

    def has_kept_anything(self) -> bool:
        return bool(scalar(self.db, "SELECT 1 FROM earlier WHERE write = ?", self.write))

    def kept_entries(self) -> list[EarlierEntry]:
        rows = self.db.execute(f"SELECT {columns(EarlierEntry)} FROM earlier_entry WHERE write = ?", (self.write,))
        return list(map(EarlierEntry._make, rows))

    def put_back(self, entry: EarlierEntry) -> None:
        """Its keys are stale until its source is derived again."""
        self.db.execute(
            """UPDATE entry SET (position, turn, profile, body) = (:position, :turn, :profile, :body)
            WHERE resource = :resource AND source = :source""",
            entry._asdict(),
        )

    def entries_before(self, resource: int) -> list[EarlierEntry]:
        """A resource's entries as they were before this write, which must be the last."""
        rows = self.db.execute(
            f"""SELECT {columns(EarlierEntry)} FROM earlier_entry WHERE +write = ?1 AND resource = ?2
            UNION ALL
            SELECT {columns(EarlierEntry)} FROM entry WHERE resource = ?2
            AND turn < (SELECT first_turn FROM write WHERE id = ?1)
            AND source NOT IN (SELECT source FROM earlier_entry WHERE +write = ?1 AND resource = ?2)""",
            (self.write, resource),
        )
        return [entry for entry in map(EarlierEntry._make, rows) if entry.body]
