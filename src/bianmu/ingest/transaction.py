"""The frame around every write: one SQLite transaction, and one new graph folder that its commit switches to."""

import gc
import json
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from hashlib import blake2b
from pathlib import Path

import pyoxigraph as ox

from bianmu.graph.classes import Classes, clc_package, read_table
from bianmu.graph.entailment import entailments
from bianmu.graph.iris import checked_base
from bianmu.graph.profiles import profile_turtle
from bianmu.ingest.derive import Job
from bianmu.ingest.pipeline import Progress
from bianmu.ingest.update import Update
from bianmu.ingest.workers import FEW_COLLECTIONS, Workers
from bianmu.model.datafiles import data_folder
from bianmu.model.decoding import decode
from bianmu.model.errors import CatalogError, UsageError
from bianmu.model.namespaces import DEFAULT_BASE
from bianmu.model.profile import Profile
from bianmu.model.profiles import builtin_profiles, shipped_ontology
from bianmu.model.statements import Statements
from bianmu.store import database, datestamps, profiles
from bianmu.store.database import setting, store_setting
from bianmu.store.graph import GraphWriter, discard, leftovers
from bianmu.store.rows import Db
from bianmu.store.settings import read_settings, write_defaults
from bianmu.validation import engines

DERIVATION = 1  # raise it when code changes what is derived from a stored record, and catalogues rebuild themselves


@dataclass
class Transaction:
    db: Db
    update: Update
    job: Job
    wanted: bool = True  # set it to False, and nothing is stored


def _keep_class_tables(db: Db, folder: Path) -> None:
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


def _stamp(db: Db) -> str:
    """Everything besides the records that the graph depends on."""
    users_own = [profiles.profile_texts(db), list(profiles.class_tables(db).items())]
    oxigraph = ox.__version__.split(".")[:2]
    stamp = blake2b(json.dumps([DERIVATION, oxigraph, bool(clc_package()), users_own]).encode(), digest_size=12)
    for name in ("ontology", "vocab_skos", "profiles"):
        for path in sorted(data_folder(name).glob("*.*")):
            stamp.update(path.read_bytes())
    return stamp.hexdigest()


def _base(db: Db, asked: str | None, may_change: bool) -> str:
    old = setting(db, "base")
    base = checked_base(asked or old or DEFAULT_BASE)
    if old and old != base and not may_change:
        raise UsageError(
            f"this catalogue's base is {old}. To change every IRI, run: bianmu rebuild --base {base}",
            f"本目录库的基址是 {old}。如需更改全部 IRI，请运行：bianmu rebuild --base {base}",
        )
    return base


def _ontology(db: Db) -> Statements:
    """Ours, with what the catalogue's own profiles add."""
    own = profiles.own_profiles(db).values()
    if not own:
        return shipped_ontology()
    return Statements(dict.fromkeys(quad for profile in own for quad in profile.ontology.quads))


def _add_definitions(db: Db, graph: GraphWriter, ontology: Statements, classes: Classes) -> None:
    """What a new graph holds besides the records."""
    graph.store.extend(ontology.quads)
    for profile in (*builtin_profiles(), *profiles.own_profiles(db).values()):
        graph.add(profile_turtle(profile))
    for scheme in profiles.class_tables(db):
        graph.add("".join(classes.names(scheme)))


def _commit(db: Db, folder: Path, graph: GraphWriter, stamp: str, write: int) -> None:
    if setting(db, "base") not in ("", graph.base):
        datestamps.stamp_all(db, write)
    store_setting(db, "previous_graph", setting(db, "graph"))
    store_setting(db, "graph", graph.path.name)
    store_setting(db, "base", graph.base)
    store_setting(db, "stamp", stamp)
    write_defaults(folder)
    datestamps.end_write(db, write)
    database.commit(db)


@contextmanager
def _few_collections() -> Iterator[None]:
    before = gc.get_threshold()
    gc.set_threshold(*FEW_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*before)


@contextmanager
def _locked(folder: Path) -> Iterator[Db]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with database.writing(folder) as db, _few_collections():
            discard(leftovers(folder, db))
            yield db
    except OSError as error:
        raise CatalogError(
            f"{folder} can't be written ({error.strerror or error}). Nothing was changed",
            f"无法写入 {folder}（{error.strerror or error}），目录未作任何更改",
        ) from None
    finally:
        tidy(folder)


@contextmanager
def transaction(
    folder: Path,
    pool: Workers,
    progress: Progress,
    *,
    base: str | None = None,
    profile: Profile | None = None,
    rebuild: bool = False,
) -> Iterator[Transaction]:
    """A write. The graph is first derived anew if that is asked for, or if anything that it depends on has changed."""
    with _locked(folder) as db:
        profiles.keep_profile(db, profile)
        _keep_class_tables(db, folder)
        base = _base(db, base, may_change=rebuild)
        stamp = _stamp(db)
        anew = rebuild or stamp != setting(db, "stamp")
        ontology = _ontology(db)
        job = Job(engines.choose(None), stamp, entailments(ontology))
        classes = Classes({scheme: read_table(scheme, text) for scheme, text in profiles.class_tables(db).items()})
        copied = None if anew else setting(db, "graph")
        with closing(GraphWriter(folder, copied, base, classes, set(ontology.about))) as graph:
            write = Transaction(db, Update(db, job, graph), job)
            if anew:
                _add_definitions(db, graph, ontology, classes)
                write.update.derive_again(pool, progress)
            yield write
        if write.wanted:
            _commit(db, folder, graph, stamp, write.update.write)


def tidy(folder: Path) -> None:
    """Remove graph folders that are of no more use, unless a writer is at work on one of them."""
    if not (folder / database.FILE).is_file():
        return
    with suppress(CatalogError), database.reading(folder) as db:
        if not leftovers(folder, db):
            return
    with suppress(CatalogError), database.writing(folder, wait=0) as db:
        discard(leftovers(folder, db))
