"""The SQLite file that is the catalogue's system of record."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from bianmu.model.errors import CatalogError
from bianmu.model.profile import Profile
from bianmu.model.profiles import builtin, builtin_ids, custom

FORMAT = 1
FILE = "catalog.sqlite"


def create(db: sqlite3.Connection) -> None:
    """Make the tables, inside the open transaction, which `executescript` would end."""
    statement = ""
    for line in Path(__file__).with_name("schema.sql").read_text("utf-8").splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            db.execute(statement)
            statement = ""
    db.execute(f"PRAGMA user_version = {FORMAT}")


def no_catalogue(folder: Path) -> CatalogError:
    return CatalogError(
        f"there is no catalogue in {folder}. Make one with bianmu load, or name another with -c",
        f"{folder} 中没有目录库。请先运行 bianmu load，或用 -c 指定其他位置",
    )


def _version(db: sqlite3.Connection, folder: Path) -> int:
    version: int = db.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT:
        raise CatalogError(
            f"{folder} has format {version}, and this bianmu knows only up to {FORMAT}. Upgrade bianmu",
            f"{folder} 的格式版本为 {version}，本程序只支持到 {FORMAT}。请升级 bianmu",
        )
    return version


@contextmanager
def _plainly(folder: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.DatabaseError as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code == sqlite3.SQLITE_BUSY:
            raise CatalogError(
                f"another command is writing to {folder}. Try again when it has finished",
                f"另一个命令正在写入 {folder}，请等它结束后再试",
            ) from None
        if type(error) not in (sqlite3.DatabaseError, sqlite3.OperationalError):
            raise
        raise CatalogError(
            f"{folder / FILE}: {error}. Nothing was changed", f"{folder / FILE}：{error}。目录未作任何更改"
        ) from None


@contextmanager
def reading(folder: Path) -> Iterator[sqlite3.Connection]:
    """One consistent view, whatever a writer does meanwhile."""
    if not (folder / FILE).is_file():
        raise no_catalogue(folder)
    with (
        _plainly(folder),
        closing(sqlite3.connect(folder / FILE, 30, isolation_level=None, check_same_thread=False)) as db,
    ):
        db.execute("BEGIN")
        if not _version(db, folder):
            raise no_catalogue(folder)
        yield db


@contextmanager
def writing(folder: Path, *, wait: float = 2) -> Iterator[sqlite3.Connection]:
    """The one write transaction, which is also the writers' lock. Unless the caller commits, nothing happened."""
    with _plainly(folder), closing(sqlite3.connect(folder / FILE, wait, isolation_level=None)) as db:
        _version(db, folder)
        db.execute("PRAGMA journal_mode = WAL")
        db.execute("PRAGMA synchronous = FULL")
        db.execute("PRAGMA cache_size = -200000")
        db.execute("BEGIN IMMEDIATE")
        if not _version(db, folder):
            create(db)
        yield db


@contextmanager
def scratch() -> Iterator[sqlite3.Connection]:
    """An empty catalogue that leaves nothing behind."""
    with closing(sqlite3.connect("", isolation_level=None)) as db:
        db.execute("PRAGMA cache_size = -200000")
        db.execute("BEGIN")
        create(db)
        yield db


def setting(db: sqlite3.Connection, name: str) -> str:
    row = db.execute("SELECT value FROM setting WHERE name = ?", (name,)).fetchone()
    return str(row[0]) if row else ""


def store_setting(db: sqlite3.Connection, name: str, value: str) -> None:
    db.execute("REPLACE INTO setting VALUES (?, ?)", (name, value))


def own_profiles(db: sqlite3.Connection) -> dict[str, Profile]:
    return {row[0]: custom(*row) for row in db.execute("SELECT id, tap, turtle FROM profile ORDER BY id")}


def stored_profile(db: sqlite3.Connection, name: str) -> Profile:
    return builtin(name) if name in builtin_ids() else own_profiles(db)[name]


def keep_profile(db: sqlite3.Connection, profile: Profile | None) -> None:
    if profile and profile.id not in builtin_ids():
        db.execute("REPLACE INTO profile VALUES (?, ?, ?)", profile.recipe.arguments)


def latest_sources(db: sqlite3.Connection, limit: int) -> list[tuple[str, str, str]]:
    """Each one's path, number of records and holder."""
    return db.execute(
        "SELECT path, (SELECT CAST(count(*) AS TEXT) FROM entry WHERE source = s.id AND body IS NOT NULL), holder"
        " FROM source s WHERE turn IS NOT NULL ORDER BY turn DESC LIMIT ?",
        (limit,),
    ).fetchall()
