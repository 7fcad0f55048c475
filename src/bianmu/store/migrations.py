"""Catalogues of earlier formats: read as they are, and brought to the current format within their next write."""

from bianmu.store import schema
from bianmu.store.encoding import with_phrases
from bianmu.store.rows import Db, scalars

_PAGE = 5000


def present_as_current(db: Db) -> None:
    """Give one connection temporary views that add what the file lacks. Nothing is written to the file."""
    stored = schema.table_columns(db)
    for table, columns in schema.current_tables().items():
        missing = [f"{default} AS {name}" for name, default in columns.items() if name not in stored.get(table, ())]
        if table not in stored:
            db.execute(f"CREATE TEMP VIEW {table} AS SELECT {', '.join(missing)} WHERE FALSE")
        elif missing:
            db.execute(f"CREATE TEMP VIEW {table} AS SELECT *, {', '.join(missing)} FROM main.{table}")


def _copy_into_current_tables(db: Db) -> None:
    """The derived tables start empty, and the write that follows fills them."""
    for table in schema.DERIVED_TABLES:
        db.execute(f"DROP TABLE IF EXISTS {table}")
    for index in scalars(db, "SELECT name FROM sqlite_master WHERE type = 'index' AND sql IS NOT NULL"):
        db.execute(f"DROP INDEX {index}")
    old_tables = schema.table_columns(db)
    for table in old_tables:
        db.execute(f"ALTER TABLE {table} RENAME TO old_{table}")
    schema.create(db)
    for table, columns in old_tables.items():
        names = ", ".join(name for name in columns if name in schema.current_tables()[table])
        db.execute(f"INSERT INTO {table} ({names}) SELECT {names} FROM old_{table}")
        db.execute(f"DROP TABLE old_{table}")


def _remember_profiles(db: Db) -> None:
    """Format 1 didn't keep the profile that was given, but a source's records show it.

    It must have been given if it is a user's own, or if there was a mapping. Otherwise it is remembered if all the
    records have the same one, and none has the remark that it was detected.
    """
    db.execute(
        """UPDATE source SET profile = coalesce((
            SELECT CASE
                WHEN max(profile IN (SELECT id FROM profile))
                    THEN max(iif(profile IN (SELECT id FROM profile), profile, ''))
                WHEN source.mapping != '' THEN min(profile)
                WHEN min(profile) = max(profile) AND NOT max(coalesce(instr(body, '["detected",'), 0)) THEN min(profile)
            END
            FROM entry WHERE entry.source = source.id AND (body IS NOT NULL OR source.turn IS NULL)
        ), '')"""
    )


def _store_remarks_as_phrases(db: Db) -> None:
    """A body ends with its list of remarks, so one that ends in `,[]]` has none."""
    last = 0
    while True:
        query = "SELECT rowid, body FROM entry WHERE rowid > ? AND body NOT LIKE '%,[]]' ORDER BY rowid LIMIT ?"
        page = dict(db.execute(query, (last, _PAGE)))
        if not page:
            return
        db.executemany("UPDATE entry SET body = ? WHERE rowid = ?", [(with_phrases(page[key]), key) for key in page])
        last = max(page)


def _complete_format_1(db: Db) -> None:
    db.execute("UPDATE entry SET turn = coalesce((SELECT turn FROM source WHERE id = entry.source), 0)")
    db.execute("INSERT INTO setting (name, value) SELECT 'turn', coalesce(max(turn), 0) FROM source")
    db.execute("DELETE FROM setting WHERE name = 'stamp'")  # its digests can't be compared with today's
    _remember_profiles(db)
    _store_remarks_as_phrases(db)


def _complete_format_2(db: Db) -> None:
    """Format 2 only made a withheld media file internal. Its history shows which files those are."""
    db.execute(
        """UPDATE media SET withheld = TRUE WHERE NOT public AND token IN (
            SELECT e.key FROM earlier e JOIN write w ON w.id = e.write
            WHERE e.subject = 'media' AND w.action = 'withhold' AND NOT w.undone
        )"""
    )


def migrate(db: Db, stored_format: int) -> None:
    """Bring the tables to the current format, inside the open transaction, whose commit also switches the format."""
    _copy_into_current_tables(db)
    db.execute("UPDATE setting SET value = 'migrated' WHERE name = 'stamp'")  # so that everything is derived again
    if stored_format == 1:
        _complete_format_1(db)
    if stored_format == 2:
        _complete_format_2(db)
