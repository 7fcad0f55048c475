"""The SQLite file that is the catalogue's system of record."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from bianmu.model.errors import CatalogError
from bianmu.store.rows import scalar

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
    version: int = scalar(db, "PRAGMA user_version")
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
        closing(sqlite3.connect(folder / FILE, timeout=30, isolation_level=None, check_same_thread=False)) as db,
    ):
        db.execute("BEGIN")
        if not _version(db, folder):
            raise no_catalogue(folder)
        yield db


@contextmanager
def writing(folder: Path, *, wait: float = 2) -> Iterator[sqlite3.Connection]:
    """The one write transaction, which is also the writers' lock. Unless the caller commits, nothing happened."""
    with _plainly(folder), closing(sqlite3.connect(folder / FILE, timeout=wait, isolation_level=None)) as db:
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
    """One of the catalogue's own facts, such as its base. A user's settings are in `settings.py`."""
    return scalar(db, "SELECT value FROM setting WHERE name = ?", name) or ""


def store_setting(db: sqlite3.Connection, name: str, value: str) -> None:
    db.execute("REPLACE INTO setting (name, value) VALUES (?, ?)", (name, value))


def commit(db: sqlite3.Connection) -> None:
    db.execute("COMMIT")


def clear_derived(db: sqlite3.Connection) -> None:
    """Empty the tables that follow from the stored records."""
    for table in ("finding", "tally", "name", "link", "want", "search"):
        db.execute(f"DELETE FROM {table}")
