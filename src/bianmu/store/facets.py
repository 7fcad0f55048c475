"""For each value of each facet, the set of resources that have it. Counting and sorting are done with these sets."""

import json
from collections.abc import Iterator, Mapping
from enum import StrEnum
from typing import NamedTuple

from pyroaring import AbstractBitMap, BitMap, FrozenBitMap

from bianmu.store.adoptions import TOP_SLUG
from bianmu.store.rows import Db, scalars

Sets = dict[str, AbstractBitMap]  # by value


class Facet(StrEnum):
    # Those that a search can be narrowed by, under the names of its parameters.
    PROFILE = "profile"
    LEVEL = "level"
    HOLDER = "holder"
    CLASS = "class"  # a record's own classes, and their main classes
    AREA = "area"  # those that its places lie in, at every level
    DECADE = "decade"
    YEAR = "year"
    LANGUAGE = "language"
    ROLE = "role"
    SHOT_SIZE = "shot_size"
    CAMERA_ANGLE = "camera_angle"
    CAMERA_MOTION = "camera_motion"
    # For putting matches in order.
    DEPTH = "depth"
    TITLE_LENGTH = "title_length"
    TITLE_START = "title_start"
    WHEN = "when"  # its own year, or else its programme's
    # For the counts in the graph.
    AUDIENCE = "audience"  # public or internal
    OWN_CLASS = "own_class"
    OWN_LANGUAGE = "own_language"  # as the graph has it, in Turtle
    OWN_YEAR = "own_year"
    ELEMENT = "e"  # by its clause; the name is short because each record stores it many times
    INTERNAL_ELEMENT = "i"


class Faceted(NamedTuple):
    """What a shown record's facets are made from."""

    id: int
    slug: str
    hidden: bool
    title: str
    sort_title: str
    year: int | None
    programme_year: int | None
    facets: str
    holders: list[str]


class Members:
    """Reads each facet once, into `known`."""

    def __init__(self, db: Db, known: dict[str, Sets]) -> None:
        self._db = db
        self._known = known

    def of(self, facet: Facet) -> Sets:
        if facet not in self._known:
            rows = self._db.execute("SELECT value, members FROM facet WHERE name = ?", (facet,))
            self._known[facet] = {value: FrozenBitMap.deserialize(members) for value, members in rows}
        return self._known[facet]

    def having(self, facet: Facet, value: str) -> AbstractBitMap:
        return self.of(facet).get(value) or FrozenBitMap()


def _records(db: Db, tables: str) -> Iterator[Faceted]:
    rows = db.execute(
        f"""SELECT r.id, r.slug, r.hidden, r.title, r.sort_title, r.year, p.year, r.facets, (
            SELECT json_group_array(s.holder) FROM entry e CROSS JOIN source s ON s.id = e.source
            WHERE e.resource = r.id AND e.body IS NOT NULL AND s.holder != ''
        )
        FROM {tables} CROSS JOIN resource top ON top.slug = {TOP_SLUG.format("r")}
        LEFT JOIN adoption a ON a.resource = top.id LEFT JOIN resource p ON p.id = coalesce(a.item, top.id)
        WHERE r.source IS NOT NULL"""
    )
    for *fields, holders in rows:
        yield Faceted._make([*fields, [] if holders == "[]" else json.loads(holders)])


def every_record(db: Db) -> Iterator[Faceted]:
    return _records(db, "resource r")


def begin_refreshing(db: Db) -> BitMap:
    """The touched resources, and the segments that have their year from one."""
    db.execute("CREATE TEMP TABLE refreshed (id INTEGER PRIMARY KEY)")
    db.execute("INSERT INTO refreshed SELECT id FROM touched UNION SELECT resource FROM adoption WHERE item IN touched")
    db.execute(
        """INSERT OR IGNORE INTO refreshed
        SELECT r.id FROM refreshed t CROSS JOIN resource p ON p.id = t.id
        CROSS JOIN resource r ON r.slug BETWEEN p.slug || '/' AND p.slug || '/~' WHERE p.parent IS NULL"""
    )
    return BitMap(scalars(db, "SELECT id FROM refreshed"))


def refreshed_records(db: Db) -> Iterator[Faceted]:
    return _records(db, "refreshed t CROSS JOIN resource r ON r.id = t.id")


def _put(db: Db, facet: Facet, value: str, members: BitMap) -> None:
    if not members:
        db.execute("DELETE FROM facet WHERE name = ? AND value = ?", (facet, value))
        return
    members.run_optimize()
    db.execute("REPLACE INTO facet (name, value, members) VALUES (?, ?, ?)", (facet, value, members.serialize()))


def replace(db: Db, facet: Facet, stale: AbstractBitMap, fresh: Mapping[str, AbstractBitMap]) -> list[str]:
    """Take the stale resources out of a facet and put the fresh ones in. Gives the values that either had."""
    stored = Members(db, {}).of(facet)
    affected = {value for value, members in stored.items() if members.intersect(stale)} | fresh.keys()
    for value in affected:
        before = stored.get(value, BitMap())
        after = BitMap((before - stale) | fresh.get(value, BitMap()))
        if after != before:
            _put(db, facet, value, after)
    return sorted(affected)
