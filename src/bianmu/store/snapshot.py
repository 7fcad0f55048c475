"""A catalogue as of one commit: its database and the graph folder that the database names."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from bianmu.model.errors import CatalogError
from bianmu.store import database
from bianmu.store.graph import damaged, open_graph


@dataclass(frozen=True)
class Snapshot:
    db: sqlite3.Connection
    store: ox.Store
    base: str
    version: str  # changes with every write


class Edition(NamedTuple):
    """Enough to find the graph of one commit, without opening the database again."""

    folder: Path
    base: str
    version: str


@lru_cache(maxsize=2)
def _opened(folder: Path, name: str) -> ox.Store:
    """The latest graph folder stays open, since it never changes."""
    return open_graph(folder, name)


def _store(folder: Path, name: str) -> ox.Store:
    if not (folder / name).is_dir():
        return open_graph(folder, name)  # which says that it is missing
    return _opened(folder, name)


@contextmanager
def _naming_damage(folder: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError) as error:
        if "orruption" in str(error) or ".sst" in str(error):
            raise damaged(folder, error) from None
        raise


@contextmanager
def snapshot(folder: Path) -> Iterator[Snapshot]:
    tried = ""
    while True:
        with database.reading(folder) as db:
            name = database.setting(db, "graph")
            try:
                store = _store(folder, name)
            except CatalogError:
                if name == tried:
                    raise
                tried = name  # two writes may have gone by, and taken the folder with them
                continue
            with _naming_damage(folder):
                yield Snapshot(db, store, database.setting(db, "base"), name)
            return


def latest_edition(folder: Path) -> Edition:
    with database.reading(folder) as db:
        return Edition(folder, database.setting(db, "base"), database.setting(db, "graph"))


@contextmanager
def graph_of(edition: Edition) -> Iterator[ox.Store]:
    """Or the latest graph, if later writes have taken that one away."""
    try:
        store = _store(edition.folder, edition.version)
    except CatalogError:
        with snapshot(edition.folder) as now:
            store = now.store
    with _naming_damage(edition.folder):
        yield store
