"""Attached media: the files, whose they are, and their captions."""

import json
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from bianmu.store.journal import Journal, Subject
from bianmu.store.rows import Db, columns, insert, scalar, scalars


class StoredMedia(NamedTuple):
    token: str  # its IRI's last step, which says nothing of the file
    location: str  # a resolved path, or an address
    public: bool  # it was asked to be, though a withheld record may keep it back
    mark: str = ""  # this and the rest are empty for an address
    version: str = ""
    facts: str = ""
    withheld: bool = False  # it is internal whatever was asked, until it is lifted or attached by name

    @property
    def is_address(self) -> bool:
        return not self.version


class Attachment(NamedTuple):
    resource: int
    offset: str = ""
    matched: str = ""  # the path that the record was found by; empty if a sheet named it


class Item(NamedTuple):
    """All that is stored of one file."""

    media: StoredMedia
    attachments: list[Attachment]
    captions: str = ""


class Owned(NamedTuple):
    token: str
    offset: str
    resource: int
    slug: str
    has_record: bool


def any_attached(db: Db) -> bool:
    return bool(scalar(db, "SELECT EXISTS (SELECT 1 FROM media) OR EXISTS (SELECT 1 FROM media_use)"))


def _select(db: Db, condition: str, *arguments: object) -> list[StoredMedia]:
    rows = db.execute(f"SELECT {columns(StoredMedia)} FROM media WHERE {condition} ORDER BY location", arguments)
    return list(map(StoredMedia._make, rows))


def every(db: Db) -> list[StoredMedia]:
    return _select(db, "TRUE")


def get(db: Db, token: str) -> StoredMedia | None:
    return next(iter(_select(db, "token = ?", token)), None)


def of_version(db: Db, version: str) -> list[StoredMedia]:
    return _select(db, "version = ?", version)


def under(db: Db, location: str, separator: str) -> list[StoredMedia]:
    """The file or address itself, or the files in a folder."""
    start = location.rstrip(separator) + separator
    return _select(db, "location = ?1 OR (version != '' AND substr(location, 1, length(?2)) = ?2)", location, start)


def attachments(db: Db, token: str) -> list[Attachment]:
    rows = db.execute("SELECT resource, offset, matched FROM attachment WHERE token = ? ORDER BY resource", (token,))
    return list(map(Attachment._make, rows))


def captions(db: Db, token: str) -> str:
    return scalar(db, "SELECT tracks FROM captions WHERE token = ?", token) or ""


def item(db: Db, token: str) -> Item | None:
    media = get(db, token)
    return Item(media, attachments(db, token), captions(db, token)) if media else None


def kept_item(kept: Any) -> Item | None:
    """From what a journal has."""
    if kept is None:
        return None
    media, attached, tracks = kept
    return Item(StoredMedia(*media), [Attachment(*one) for one in attached], tracks)


def replace(journal: Journal, token: str, new: Item | None) -> None:
    """None detaches the file."""
    db = journal.db
    journal.keep(Subject.MEDIA, token, item(db, token))
    for table in ("media", "attachment", "captions"):
        db.execute(f"DELETE FROM {table} WHERE token = ?", (token,))
    if new is None:
        return
    insert(db, "media", [new.media])
    rows = [(token, *one) for one in new.attachments]
    db.executemany("INSERT INTO attachment (token, resource, offset, matched) VALUES (?, ?, ?, ?)", rows)
    if new.captions:
        db.execute("INSERT INTO captions (token, tracks) VALUES (?, ?)", (token, new.captions))


def make_internal(journal: Journal, token: str) -> None:
    before = item(journal.db, token)
    if before and before.media.public:
        replace(journal, token, before._replace(media=before.media._replace(public=False)))


def set_withheld(journal: Journal, token: str, withheld: bool) -> None:
    before = item(journal.db, token)
    if before and before.media.withheld != withheld:
        replace(journal, token, before._replace(media=before.media._replace(withheld=withheld)))


def withheld_marks(db: Db) -> set[str]:
    """Return the digests of the withheld files, by which their copies are known."""
    return set(scalars(db, "SELECT mark FROM media WHERE withheld AND mark != ''"))


def is_kept_back(db: Db, token: str) -> bool:
    return bool(scalar(db, "SELECT 1 FROM kept_back WHERE token = ?", token))


def set_kept_back(db: Db, token: str, by_slug: str) -> None:
    """An empty slug says that it isn't."""
    db.execute("DELETE FROM kept_back WHERE token = ?", (token,))
    if by_slug:
        db.execute("INSERT INTO kept_back (token, slug) VALUES (?, ?)", (token, by_slug))


def kept_back_by_changed(db: Db) -> set[str]:
    """The tokens of the files that are kept back by a record which this write has touched, or which is gone."""
    query = """SELECT k.token FROM kept_back k CROSS JOIN resource r ON r.slug = k.slug
        WHERE r.id IN touched OR r.source IS NULL"""
    return set(scalars(db, query))


def move(db: Db, token: str, location: str) -> None:
    db.execute("UPDATE OR IGNORE media SET location = ? WHERE token = ?", (location, token))


def owned(db: Db) -> Iterator[Owned]:
    rows = db.execute(
        """SELECT a.token, a.offset, r.id, r.slug, r.source IS NOT NULL
        FROM attachment a CROSS JOIN resource r ON r.id = a.resource"""
    )
    return map(Owned._make, rows)


def made_frames(db: Db, version: str) -> set[int]:
    return set(json.loads(scalar(db, "SELECT frames FROM made WHERE version = ?", version) or "[]"))


def set_made_frames(db: Db, version: str, numbers: Iterable[int]) -> None:
    db.execute("REPLACE INTO made (version, frames) VALUES (?, ?)", (version, json.dumps(sorted(numbers))))


def forget_unused_versions(db: Db) -> list[str]:
    """Gives those that no attached file has any more."""
    unused = scalars(db, "SELECT version FROM made WHERE version NOT IN (SELECT version FROM media)")
    db.executemany("DELETE FROM made WHERE version = ?", [(version,) for version in unused])
    return unused
