"""Loose segments: those at the top of their file, which name a parent that another file describes."""

import json
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bianmu.model.namespaces import BM
from bianmu.store import resources
from bianmu.store.resources import Resource
from bianmu.store.rows import Db, columns, insert, scalar, scalars

TOP_SLUG = "substr({0}.slug, 1, instr({0}.slug || '/', '/') - 1)"


class Adoption(NamedTuple):
    """What a loose segment, with all inside it, has from outside its file."""

    resource: int
    item: int | None
    rate: float | None  # frames a second


class PartOf(NamedTuple):
    """A top-level record's "is part of" that ends at a record."""

    resource: int
    slug: str
    profile: str
    level: str
    target: int
    target_slug: str


class InItem(NamedTuple):
    """A segment, with the record at the top of its family."""

    slug: str
    hidden: bool
    top_slug: str
    top_profile: str
    top_level: str


def parts_of(db: Db) -> Iterator[PartOf]:
    rows = db.execute(
        f"""SELECT r.id, r.slug, r.profile, r.level, t.id, t.slug
        FROM link l CROSS JOIN resource r ON r.id = l.resource CROSS JOIN resource t ON t.id = l.target
        WHERE l.property = '{BM}partOf' AND l.target IS NOT NULL AND r.parent IS NULL"""
    )
    return map(PartOf._make, rows)


def forget_removed(db: Db) -> None:
    db.execute("DELETE FROM adoption WHERE (SELECT source FROM resource r WHERE r.id = adoption.resource) IS NULL")


def by_slug(db: Db) -> dict[str, Adoption]:
    rows = db.execute(
        f"SELECT r.slug, {columns(Adoption, 'a')} FROM adoption a CROSS JOIN resource r ON r.id = a.resource"
    )
    return {slug: Adoption._make(fields) for slug, *fields in rows}


def replace(db: Db, resource: int, adoption: Adoption | None) -> None:
    db.execute("DELETE FROM adoption WHERE resource = ?", (resource,))
    insert(db, "adoption", [adoption] if adoption else [])


def programme_of(db: Db, segment: Resource) -> Resource | None:
    """The item that a segment lies in, or else the top of its family. Any other record has none."""
    top = resources.id_of(db, segment.slug.partition("/")[0])
    programme = scalar(db, "SELECT item FROM adoption WHERE resource = ?", top) or top
    return resources.get(db, programme) if programme and programme != segment.id else None


def loose_in(db: Db, items: Iterable[str]) -> dict[str, str]:
    """By slug, the loose segments that lie in some items, each with the slug of its parent."""
    rows = db.execute(
        f"""SELECT r.slug, p.slug FROM json_each(?) wanted CROSS JOIN resource i ON i.slug = wanted.value
        CROSS JOIN adoption a ON a.item = i.id CROSS JOIN resource r ON r.id = a.resource
        CROSS JOIN link l ON l.resource = r.id AND l.property = '{BM}partOf'
        CROSS JOIN resource p ON p.id = l.target""",
        (json.dumps(list(items)),),
    )
    return dict(rows)


class WithheldPart(NamedTuple):
    slug: str
    whole: str  # the slug of what it is part of
    is_touched: bool


def withheld_parts(db: Db) -> list[WithheldPart]:
    """Those that are no segments, and so lie on no time line but their own."""
    rows = db.execute(
        f"""SELECT r.slug, p.slug, r.id IN touched FROM resource r
        CROSS JOIN link l ON l.resource = r.id AND l.property = '{BM}partOf' CROSS JOIN resource p ON p.id = l.target
        WHERE r.hidden AND r.id NOT IN (SELECT resource FROM adoption WHERE item IS NOT NULL) AND r.parent IS NULL"""
    )
    return list(map(WithheldPart._make, rows))


def touched_families(db: Db) -> set[str]:
    """The slugs of the top-level resources that are touched, or have a segment that is."""
    query = f"SELECT DISTINCT {TOP_SLUG.format('r')} FROM touched t CROSS JOIN resource r ON r.id = t.id"
    return set(scalars(db, query))


def family(db: Db, slug: str) -> list[int]:
    """A top-level resource and the segments in it that have a record, parents first."""
    query = "SELECT id FROM resource WHERE (slug = ? OR slug BETWEEN ? AND ?) AND source IS NOT NULL ORDER BY slug"
    return scalars(db, query, slug, slug + "/", slug + "/~")


def touched_in_items(db: Db) -> Iterator[InItem]:
    """Where the segment or the top is touched."""
    rows = db.execute(
        f"""SELECT r.slug, r.hidden, p.slug, p.profile, p.level
        FROM touched t CROSS JOIN resource r ON r.id = t.id CROSS JOIN resource p ON p.slug = {TOP_SLUG.format("r")}
        WHERE r.parent IS NOT NULL AND r.source IS NOT NULL AND p.id NOT IN touched
        UNION ALL
        SELECT r.slug, r.hidden, p.slug, p.profile, p.level
        FROM touched t CROSS JOIN resource p ON p.id = t.id
        CROSS JOIN resource r ON r.slug BETWEEN p.slug || '/' AND p.slug || '/~'
        WHERE p.parent IS NULL AND r.source IS NOT NULL"""
    )
    return map(InItem._make, rows)
