"""What the graph holds and depends on besides the records: the ontology, the profiles and the class tables."""

import hashlib
import json
from functools import cache
from importlib.metadata import version
from pathlib import Path

import pyoxigraph as ox

from bianmu.graph.classes import Classes, read_table
from bianmu.graph.profiles import profile_turtle
from bianmu.model.datafiles import data_folder
from bianmu.model.decoding import decode
from bianmu.model.errors import UsageError
from bianmu.model.profiles import builtin_profiles, shipped_ontology
from bianmu.model.statements import Statements
from bianmu.store import profiles
from bianmu.store.graph import GraphWriter
from bianmu.store.rows import Db
from bianmu.store.settings import read_settings
from bianmu.values.clc import clc_package

DERIVATION = 9  # raise it when code changes what is read from a file or derived from a record


@cache
def shipped_digest() -> str:
    """Return a digest of the data files that reading and deriving depend on."""
    digest = hashlib.sha256(str(DERIVATION).encode())
    for name in ("ontology", "vocab_skos", "profiles", "words"):
        for path in sorted(data_folder(name).glob("*.*")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def keep_class_tables(db: Db, folder: Path) -> None:
    settings = read_settings(folder)
    for scheme, name in (("gyz199", settings.gyz199_table), ("clc", settings.clc_table)):
        if not name:
            profiles.drop_class_table(db, scheme)
        elif (folder / name).is_file():
            text = decode((folder / name).read_bytes())
            read_table(name, text)  # so that a fault in it is named by its file
            profiles.keep_class_table(db, scheme, text)
        elif scheme not in profiles.class_tables(db):
            raise UsageError(
                f"{scheme}_table: there is no file {folder / name}", f"{scheme}_table：找不到文件 {folder / name}"
            )


@cache
def _table_versions() -> list[str]:
    return [version(name) for name in ("opencc", "pypinyin", "python-stdnum", "babel")]


def stamp(db: Db) -> str:
    """When this changes, everything is derived again. The libraries give search tokens, link keys and areas."""
    libraries = [ox.__version__.split(".")[:2], _table_versions(), bool(clc_package())]
    users_own = [profiles.profile_texts(db), profiles.class_tables(db)]
    return hashlib.sha256(json.dumps([shipped_digest(), libraries, users_own]).encode()).hexdigest()


def classes(db: Db) -> Classes:
    return Classes({scheme: read_table(scheme, text) for scheme, text in profiles.class_tables(db).items()})


def ontology(db: Db) -> Statements:
    """Ours, with what the catalogue's own profiles add."""
    own = profiles.own_profiles(db).values()
    if not own:
        return shipped_ontology()
    return Statements(dict.fromkeys(quad for profile in own for quad in profile.ontology.quads))


def add_to(graph: GraphWriter, db: Db, statements: Statements, class_tables: Classes) -> None:
    """What a new graph holds besides the records."""
    graph.store.extend(statements.quads)
    for profile in (*builtin_profiles(), *profiles.own_profiles(db).values()):
        graph.add(profile_turtle(profile))
    for scheme in profiles.class_tables(db):
        graph.add("".join(class_tables.names(scheme)))
