"""Decisions: the answers of the review files that have been loaded."""

from collections.abc import Sequence
from functools import partial

from bianmu.linking.decided import Decided, decide
from bianmu.model.decisions import Decision
from bianmu.store.journal import Journal, Subject
from bianmu.store.rows import Db, scalar

_COLUMNS = "matter, subject, other, answer, sheet, row, d.turn"


def of_source(db: Db, source: int) -> list[Decision]:
    rows = db.execute(f"SELECT {_COLUMNS} FROM decision d WHERE source = ? ORDER BY position", (source,))
    return [Decision(*row) for row in rows]


def in_force(db: Db, *, but: int = 0) -> list[Decision]:
    """The latest come first. A withheld file's would show in public, so they don't count."""
    rows = db.execute(
        f"""SELECT {_COLUMNS}, s.name FROM decision d JOIN source s ON s.id = d.source
        WHERE s.turn IS NOT NULL AND NOT s.withheld AND s.id != ? ORDER BY d.turn DESC, d.position""",
        (but,),
    )
    return list(map(Decision._make, rows))


def replace(journal: Journal, source: int, decisions: Sequence[Decision]) -> None:
    db = journal.db
    journal.keep(Subject.DECISIONS, source, of_source(db, source))
    put(db, source, decisions)


def put(db: Db, source: int, decisions: Sequence[Decision]) -> None:
    db.execute("DELETE FROM decision WHERE source = ?", (source,))
    db.executemany(
        """INSERT INTO decision (source, position, matter, subject, other, answer, sheet, row, turn)
        VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)""",
        [(source, position, *one.says, one.sheet, one.row, one.turn) for position, one in enumerate(decisions)],
    )


def slug_now(db: Db, slug: str) -> str:
    """That of the resource which a record has become, or else the same."""
    query = """WITH RECURSIVE chain (id) AS (
            SELECT id FROM resource WHERE slug = ? UNION SELECT r.successor FROM chain c JOIN resource r ON r.id = c.id
        )
        SELECT r.slug FROM chain c JOIN resource r ON r.id = c.id WHERE r.source IS NOT NULL"""
    return str(scalar(db, query, slug) or slug)


def absent_records(db: Db, decision: Decision) -> list[str]:
    """The slugs that it names, and that have no record now."""
    query = "SELECT 1 FROM resource WHERE slug = ? AND source IS NOT NULL"
    return [slug for slug in decision.slugs if not scalar(db, query, slug_now(db, slug))]


def decided_in(db: Db) -> Decided:
    return decide(in_force(db), partial(slug_now, db))
