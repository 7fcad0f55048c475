"""The subjects that each recent write may have changed, so that a push need not compare whole graphs."""

import zlib
from collections.abc import Collection

from bianmu.store.database import setting
from bianmu.store.rows import Db

_MOST_STEPS = 1000
_MOST_SUBJECTS = 200_000  # of one step


def add(db: Db, before: str, subjects: Collection[str] | None) -> None:
    """From one graph folder to the next. With no subjects, or too many, the trail ends here."""
    if subjects is None or len(subjects) > _MOST_SUBJECTS:
        db.execute("DELETE FROM graph_step")
        return
    packed = zlib.compress("\n".join(sorted(subjects)).encode(), 1)
    db.execute("INSERT INTO graph_step (before, subjects) VALUES (?, ?)", (before, packed))
    db.execute("DELETE FROM graph_step WHERE id <= last_insert_rowid() - ?", (_MOST_STEPS,))


def since(db: Db, version: str) -> set[str] | None:
    """None if the trail doesn't go back so far."""
    if version == setting(db, "graph"):
        return set()
    query = "SELECT subjects FROM graph_step WHERE id >= (SELECT id FROM graph_step WHERE before = ?)"
    steps = db.execute(query, (version,)).fetchall()
    return {subject for (packed,) in steps for subject in zlib.decompress(packed).decode().split()} if steps else None
