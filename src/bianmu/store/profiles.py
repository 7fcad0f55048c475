"""The catalogue's copies of users' own profiles and classification tables."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from bianmu.model.profile import Profile
from bianmu.model.profiles import builtin, builtin_ids, custom
from bianmu.store.rows import Db, columns, insert


class ProfileText(NamedTuple):
    id: str
    tap: str
    turtle: str
    lost: str = "{}"


def profile_texts(db: Db) -> list[ProfileText]:
    return list(map(ProfileText._make, db.execute(f"SELECT {columns(ProfileText)} FROM profile ORDER BY id")))


def own_profiles(db: Db) -> dict[str, Profile]:
    return {text.id: custom(text.id, text.tap, text.turtle) for text in profile_texts(db)}


def stored_profile(db: Db, name: str) -> Profile:
    return builtin(name) if name in builtin_ids() else own_profiles(db)[name]


def profile_finder(db: Db) -> Callable[[str], Profile]:
    """`stored_profile` for many records in a row."""
    return cache(partial(stored_profile, db))


def put_profile(db: Db, text: ProfileText) -> None:
    insert(db, "profile", [text], "REPLACE")


def class_tables(db: Db) -> dict[str, str]:
    """The text of each classification's table."""
    return dict(db.execute("SELECT scheme, text FROM class_table ORDER BY scheme"))


def keep_class_table(db: Db, scheme: str, text: str) -> None:
    db.execute("REPLACE INTO class_table (scheme, text) VALUES (?, ?)", (scheme, text))


def drop_class_table(db: Db, scheme: str) -> None:
    db.execute("DELETE FROM class_table WHERE scheme = ?", (scheme,))
