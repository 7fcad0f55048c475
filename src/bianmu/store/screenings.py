"""What follows from the media and the records together. A *root* is the top-level record of a time line."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bianmu.media.screening import Screening
from bianmu.model.record import Remark
from bianmu.model.rules import RULES
from bianmu.store import resources
from bianmu.store.encoding import decode_detail, encode_detail
from bianmu.store.rows import Db, columns, insert, scalar, scalars
from bianmu.store.sources import Scope


class Screened(NamedTuple):
    """One record's."""

    resource: int
    root: str
    public: str
    staff: str
    remarks: str


class Use(NamedTuple):
    """Of one file, under one root."""

    token: str
    root: str
    public: bool  # it is in fact
    played: bool
    frames: str  # JSON: the numbers of those that are wanted
    nodes: str  # JSON: the IRIs that the graph describes for it


class Remarked(NamedTuple):
    resource: int
    source: int
    remarks: list[Remark]


def encode_remarks(remarks: Sequence[Remark]) -> str:
    rows = [(one.rule, one.key, one.value, encode_detail(one.detail)) for one in remarks if one.detail]
    return json.dumps(rows, ensure_ascii=False) if rows else ""


def remarked(db: Db, scope: Scope) -> Iterator[Remarked]:
    rows = db.execute(
        f"""SELECT r.id, r.source, s.remarks FROM screening s CROSS JOIN resource r ON r.id = s.resource
        WHERE s.remarks != '' AND r.source IN {scope}"""
    )
    for resource, source, text in rows.fetchall():
        stored = json.loads(text)
        remarks = [Remark(RULES[rule], key, value, detail=decode_detail(said)) for rule, key, value, said in stored]
        yield Remarked(resource, source, remarks)


def add(db: Db, screened: Screened) -> None:
    insert(db, "screening", [screened])


def add_use(db: Db, use: Use) -> None:
    insert(db, "media_use", [use])


def drop(db: Db, root: str) -> None:
    db.execute("DELETE FROM screening WHERE root = ?", (root,))
    db.execute("DELETE FROM media_use WHERE root = ?", (root,))


def members(db: Db, root: str) -> list[tuple[int, str]]:
    """Each with its slug."""
    query = "SELECT r.id, r.slug FROM screening s CROSS JOIN resource r ON r.id = s.resource WHERE s.root = ?"
    return db.execute(query, (root,)).fetchall()


def roots_of(db: Db, some: Iterable[int]) -> set[str]:
    """Of some resources, and of those that this write has touched."""
    query = """SELECT s.root FROM touched t CROSS JOIN screening s ON s.resource = t.id
        UNION SELECT s.root FROM json_each(?) wanted CROSS JOIN screening s ON s.resource = wanted.value"""
    return set(scalars(db, query, json.dumps(list(some))))


def tokens_by_root(db: Db) -> set[tuple[str, str]]:
    return set(db.execute("SELECT root, token FROM media_use"))


def uses_in(db: Db, root: str) -> list[Use]:
    return list(map(Use._make, db.execute(f"SELECT {columns(Use)} FROM media_use WHERE root = ?", (root,))))


def uses_of(db: Db, token: str) -> list[Use]:
    return list(map(Use._make, db.execute(f"SELECT {columns(Use)} FROM media_use WHERE token = ?", (token,))))


def _audience(internal: bool) -> str:
    return "staff" if internal else "public"


def of_record(db: Db, resource: int, *, internal: bool) -> Screening:
    return Screening.decoded(
        scalar(db, f"SELECT {_audience(internal)} FROM screening WHERE resource = ?", resource) or ""
    )


def of_slug(db: Db, slug: str, *, internal: bool) -> Screening:
    return of_record(db, resources.id_of(db, slug) or 0, internal=internal)


def root_of(db: Db, slug: str) -> str:
    """Empty if its time line has no media."""
    return scalar(db, "SELECT root FROM screening WHERE resource = ?", resources.id_of(db, slug)) or ""


def under_root(db: Db, root: str, *, internal: bool) -> dict[str, Screening]:
    """By slug, those that have anything to show."""
    column = _audience(internal)
    rows = db.execute(
        f"""SELECT r.slug, s.{column} FROM screening s CROSS JOIN resource r ON r.id = s.resource
        WHERE s.root = ? AND s.{column} != ''""",
        (root,),
    )
    return {slug: Screening.decoded(text) for slug, text in rows}
