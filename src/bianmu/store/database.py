"""The SQLite file that is the catalogue's system of record."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

from bianmu.model.errors import CatalogError
from bianmu.store import migrations, schema
from bianmu.store.rows import Db, scalar
from bianmu.store.schema import FORMAT

FILE = "catalog.sqlite"
_OLDEST_SQLITE = (3, 35)  # for upserts with no conflict target


class Damaged(CatalogError):
    """The file is there, or should be, and holds no catalogue that can be read."""


def no_catalogue(folder: Path) -> CatalogError:
    return CatalogError(
        f"there is no catalogue in {folder}. Make one with bianmu load, or name another with -c",
        f"{folder} 中没有目录库。请先运行 bianmu load，或用 -c 指定其他位置",
    )


def _damaged(folder: Path, en: str, zh: str) -> Damaged:
    return Damaged(
        f"{folder / FILE} {en}. Nothing was changed or deleted. Put back a copy of it, then run bianmu rebuild. "
        "With no copy, load your files into a new folder",
        f"{folder / FILE} {zh}。未更改或删除任何内容。请用备份恢复该文件，再运行 bianmu rebuild；"
        "如无备份，请将文件载入新的目录库",
    )


def _refuse_if_lost(folder: Path) -> None:
    """A graph is only ever made after the tables have been committed, so one without them shows a loss."""
    if any(folder.glob("graph-*")):
        raise _damaged(folder, "is empty or missing, though there is a graph beside it", "为空或已丢失，但图数据仍在")


@cache
def _has_fts5() -> bool:
    with closing(sqlite3.connect(":memory:")) as db:
        try:
            db.execute("CREATE VIRTUAL TABLE probe USING fts5 (text)")
        except sqlite3.OperationalError:
            return False
    return True


def _check_sqlite() -> None:
    if sqlite3.sqlite_version_info >= _OLDEST_SQLITE and _has_fts5():
        return
    oldest = ".".join(map(str, _OLDEST_SQLITE))
    found = ".".join(map(str, sqlite3.sqlite_version_info))
    raise CatalogError(
        f"bianmu needs SQLite {oldest} or later, built with FTS5, and this Python's SQLite {found} is not. "
        "Use a Python from python.org, conda or uv",
        f"bianmu 需要带 FTS5 的 SQLite {oldest} 或更高版本，而当前 Python 所用的 SQLite {found} 不符合要求。"
        "请改用 python.org、conda 或 uv 提供的 Python",
    )


def _format(db: Db, folder: Path) -> int:
    """0 for a file with no tables yet."""
    version: int = scalar(db, "PRAGMA user_version")
    if version > FORMAT:
        raise CatalogError(
            f"{folder} has format {version}, and this bianmu knows only up to {FORMAT}. Upgrade bianmu",
            f"{folder} 的格式版本为 {version}，本程序只支持到 {FORMAT}。请升级 bianmu",
        )
    if not version:
        _refuse_if_lost(folder)
    return version


def _code(error: sqlite3.Error) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


@contextmanager
def _plainly(folder: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.DatabaseError as error:
        if _code(error) == sqlite3.SQLITE_BUSY:
            raise CatalogError(
                f"another command is writing to {folder}. Try again when it has finished",
                f"另一个命令正在写入 {folder}，请等它结束后再试",
            ) from None
        if _code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise _damaged(folder, f"is damaged ({error})", f"已损坏（{error}）") from None
        if type(error) not in (sqlite3.DatabaseError, sqlite3.OperationalError):
            raise
        raise CatalogError(
            f"{folder / FILE}: {error}. Nothing was changed", f"{folder / FILE}：{error}。目录未作任何更改"
        ) from None


def _check_file(folder: Path) -> bool:
    """Whether there is a file with anything in it. SQLite would start an empty one afresh, and drop its log."""
    _check_sqlite()
    if (folder / FILE).is_file() and (folder / FILE).stat().st_size:
        return True
    _refuse_if_lost(folder)
    return False


def is_writable(folder: Path) -> bool:
    return os.access(folder, os.W_OK) and os.access(folder / FILE, os.W_OK)


def check_writable(folder: Path) -> None:
    if _check_file(folder) and not is_writable(folder):
        raise CatalogError(f"{folder} is read-only. Nothing was changed", f"{folder} 为只读，目录未作任何更改")


def _connect(path: Path, parameters: str) -> Db:
    uri = f"{path.absolute().as_uri()}?{parameters}"
    if uri.startswith("file://") and not uri.startswith("file:///"):  # a Windows share, whose host is no authority
        uri = "file:////" + uri.removeprefix("file://")
    return sqlite3.connect(uri, timeout=30, isolation_level=None, check_same_thread=False, uri=True)


@contextmanager
def _unchanging(folder: Path) -> Iterator[Db]:
    """With no right to write, SQLite can't make its log. So the file is read unlocked, and must stay as it is."""
    path = folder / FILE
    before = path.stat()
    with closing(_connect(path, "immutable=1")) as db:
        yield db
    if path.stat().st_mtime_ns != before.st_mtime_ns:
        raise CatalogError(
            f"{folder} was written while it was being read. Try again", f"{folder} 在读取期间被改写，请重试"
        )


@contextmanager
def _for_reading(folder: Path) -> Iterator[Db]:
    has_log = (folder / f"{FILE}-wal").exists()  # then a writer is at work, or has left commits there
    if not is_writable(folder) and not has_log:
        with _unchanging(folder) as db:
            yield db
        return
    with closing(_connect(folder / FILE, "mode=rw")) as db:
        yield db


@contextmanager
def reading(folder: Path) -> Iterator[Db]:
    """One consistent view, whatever a writer does meanwhile."""
    if not _check_file(folder):
        raise no_catalogue(folder)
    with _plainly(folder), _for_reading(folder) as db:
        db.execute("PRAGMA temp_store = MEMORY")
        db.execute("BEGIN")
        stored_format = _format(db, folder)
        if not stored_format or not setting(db, "graph"):  # no first load has come to its end
            raise no_catalogue(folder)
        if stored_format < FORMAT:
            migrations.present_as_current(db)
        yield db


@contextmanager
def locking(folder: Path, *, wait: float = 2) -> Iterator[Db]:
    """The one write transaction, which is also the writers' lock. Unless the caller commits, nothing happened."""
    check_writable(folder)
    with _plainly(folder), closing(sqlite3.connect(folder / FILE, timeout=wait, isolation_level=None)) as db:
        _format(db, folder)
        db.execute("PRAGMA journal_mode = WAL")
        db.execute("PRAGMA synchronous = FULL")
        db.execute("PRAGMA cache_size = -200000")
        db.execute("BEGIN IMMEDIATE")
        if not _format(db, folder):
            schema.create(db)
            commit(db)
            db.execute("BEGIN IMMEDIATE")
        yield db


@contextmanager
def writing(folder: Path) -> Iterator[Db]:
    """`locking`, with the tables in the current format."""
    with locking(folder) as db:
        stored_format = _format(db, folder)
        if stored_format < FORMAT:
            migrations.migrate(db, stored_format)
        yield db


@contextmanager
def _scratch() -> Iterator[Db]:
    """An empty catalogue that leaves nothing behind."""
    _check_sqlite()
    with closing(sqlite3.connect("", isolation_level=None)) as db:
        db.execute("PRAGMA cache_size = -200000")
        db.execute("BEGIN")
        schema.create(db)
        yield db


@contextmanager
def rehearsing(folder: Path | None) -> Iterator[Db]:
    """A write transaction that is not meant to be committed, and that makes no catalogue where there is none."""
    opened = writing(folder) if folder and _check_file(folder) else _scratch()
    with opened as db:
        yield db


def setting(db: Db, name: str) -> str:
    """One of the catalogue's own facts, such as its base. A user's settings are in `settings.py`."""
    return scalar(db, "SELECT value FROM setting WHERE name = ?", name) or ""


def has_first_format(db: Db) -> bool:
    """Tell whether the catalogue is in format 1, which has no facets, areas or works."""
    return bool(scalar(db, "PRAGMA user_version") == 1)


def store_setting(db: Db, name: str, value: str) -> None:
    db.execute("REPLACE INTO setting (name, value) VALUES (?, ?)", (name, value))


def commit(db: Db) -> None:
    db.execute("COMMIT")
