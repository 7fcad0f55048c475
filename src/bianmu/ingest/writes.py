"""The three writes: load, remove and rebuild. Each is one SQLite transaction and one new graph folder."""

import gc
import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from hashlib import blake2b
from pathlib import Path
from urllib.parse import unquote

import pyoxigraph as ox

from bianmu.formats.sources import Options, Source
from bianmu.graph.classes import Classes, clc_package, read_table
from bianmu.graph.entailment import entailments
from bianmu.graph.iris import checked_base
from bianmu.graph.profiles import profile_turtle
from bianmu.ingest import findings
from bianmu.ingest.derive import Job
from bianmu.ingest.findings import Summary
from bianmu.ingest.pipeline import LARGE, Progress, derive_sources
from bianmu.ingest.update import Update, source_path
from bianmu.ingest.workers import Workers, workers
from bianmu.model.datafiles import data_folder
from bianmu.model.decoding import decode
from bianmu.model.errors import CatalogError, InputError, UsageError
from bianmu.model.namespaces import DEFAULT_BASE
from bianmu.model.profile import Profile
from bianmu.model.profiles import builtin_profiles, shipped_ontology
from bianmu.model.statements import Statements
from bianmu.store import database
from bianmu.store import graph as graphstore
from bianmu.store.database import setting, store_setting
from bianmu.store.graph import GraphWriter
from bianmu.store.settings import read_settings, write_defaults
from bianmu.validation import engines
from bianmu.validation.report import Report

DERIVATION = 1  # raise it when code changes what is derived from a stored record, and catalogues rebuild themselves


def no_progress(files: int, records: int) -> None:
    """The progress of work that nobody is watching."""


@dataclass
class _Change:
    db: sqlite3.Connection
    update: Update
    job: Job
    wanted: bool = True


def _keep_class_tables(db: sqlite3.Connection, folder: Path) -> None:
    settings = read_settings(folder)
    for scheme, name in (("gyz199", settings.gyz199_table), ("clc", settings.clc_table)):
        if not name:
            db.execute("DELETE FROM class_table WHERE scheme = ?", (scheme,))
        elif (folder / name).is_file():
            text = decode((folder / name).read_bytes())
            read_table(name, text)
            db.execute("REPLACE INTO class_table VALUES (?, ?)", (scheme, text))
        elif not db.execute("SELECT 1 FROM class_table WHERE scheme = ?", (scheme,)).fetchone():
            raise UsageError(
                f"{scheme}_table: there is no file {folder / name}", f"{scheme}_table：找不到文件 {folder / name}"
            )


def _stamp(db: sqlite3.Connection) -> str:
    """Everything besides the records that the graph depends on."""
    own = [db.execute(f"SELECT * FROM {table}").fetchall() for table in ("profile", "class_table")]
    stamp = blake2b(
        json.dumps([DERIVATION, ox.__version__.split(".")[:2], bool(clc_package()), own]).encode(), digest_size=12
    )
    for name in ("ontology", "vocab_skos", "profiles"):
        for path in sorted(data_folder(name).glob("*.*")):
            stamp.update(path.read_bytes())
    return stamp.hexdigest()


@contextmanager
def _few_collections() -> Iterator[None]:
    before = gc.get_threshold()
    gc.set_threshold(200_000, 50, 100)
    try:
        yield
    finally:
        gc.set_threshold(*before)


@contextmanager
def _changing(
    folder: Path,
    pool: Workers,
    progress: Progress,
    *,
    base: str | None = None,
    own: Profile | None = None,
    anew: bool = False,
) -> Iterator[_Change]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with database.writing(folder) as db, _few_collections():
            graphstore.discard(graphstore.leftovers(folder, db))
            database.keep_profile(db, own)
            _keep_class_tables(db, folder)
            current, old_base, stamp = setting(db, "graph"), setting(db, "base"), _stamp(db)
            base = checked_base(base or old_base or DEFAULT_BASE)
            if old_base not in ("", base) and not anew:
                raise UsageError(
                    f"this catalogue's base is {old_base}. To change every IRI, run: bianmu rebuild --base {base}",
                    f"本目录库的基址是 {old_base}。如需更改全部 IRI，请运行：bianmu rebuild --base {base}",
                )
            anew = anew or stamp != setting(db, "stamp")
            extra = list(database.own_profiles(db).values())
            terms = (
                Statements(dict.fromkeys(q for p in extra for q in p.ontology.quads)) if extra else shipped_ontology()
            )
            tables = {scheme: read_table(scheme, text) for scheme, text in db.execute("SELECT * FROM class_table")}
            job, classes = Job(engines.choose(None), entailments(terms), stamp), Classes(tables)
            graph = GraphWriter(folder, None if anew else current, base, classes, set(terms.about))
            try:
                change = _Change(db, Update(db, job, graph), job)
                if anew:
                    graph.store.extend(terms.quads)
                    graph.add("".join(map(profile_turtle, [*builtin_profiles(), *extra])))
                    graph.add("".join(name for scheme in tables for name in classes.names(scheme)))
                    change.update.derive_again(progress, pool)
                yield change
            finally:
                graph.close()
            if change.wanted:
                if old_base not in ("", base):
                    db.execute("UPDATE resource SET changed = (SELECT max(id) FROM write) WHERE source IS NOT NULL")
                for name, value in (
                    ("graph", graph.path.name),
                    ("previous_graph", current),
                    ("base", base),
                    ("stamp", stamp),
                ):
                    store_setting(db, name, value)
                write_defaults(folder)
                db.execute(
                    "UPDATE write SET time = strftime('%Y-%m-%dT%H:%M:%SZ') WHERE id = (SELECT max(id) FROM write)"
                )
                db.execute("COMMIT")
    except OSError as error:
        raise CatalogError(
            f"{folder} can't be written ({error.strerror or error}). Nothing was changed",
            f"无法写入 {folder}（{error.strerror or error}），目录未作任何更改",
        ) from None
    finally:
        tidy(folder)


def tidy(folder: Path) -> None:
    """Remove graph folders that are of no more use, unless a writer is at work on one of them."""
    with suppress(CatalogError):
        with suppress(CatalogError), database.reading(folder) as db:
            if not graphstore.leftovers(folder, db):
                return
        if (folder / database.FILE).is_file():
            with database.writing(folder, wait=0) as db:
                graphstore.discard(graphstore.leftovers(folder, db))


def _pool_size(jobs: int, sources: Sequence[Source]) -> int:
    """Starting processes takes longer than a small load does."""
    return jobs if sum(source.size for source in sources) > LARGE else min(jobs, 1)


def load(
    folder: Path,
    sources: Sequence[Source],
    options: Options,
    *,
    base: str | None = None,
    holder: str | None = None,
    strict: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress = no_progress,
) -> Summary:
    failures: list[InputError] = []
    own = options.mapping.profile or options.profile
    with (
        workers(_pool_size(jobs, sources), scheduler) as pool,
        _changing(folder, pool, progress, base=base, own=own) as change,
    ):
        for loaded in derive_sources(sources, options, change.job, pool, progress, folder):
            if isinstance(loaded, InputError):
                failures.append(loaded)
            else:
                change.update.load(loaded, (holder or "").strip(), options.mapping.text)
        change.update.finish()
        summary = findings.summary(change.db, findings.JUST_LOADED, failures)
        change.wanted = bool(summary.sources) and not (strict and summary.findings["error"])
        return replace(summary, stored=change.wanted)


def check(
    sources: Sequence[Source], options: Options, engine: str | None, jobs: int = 1, progress: Progress = no_progress
) -> Report:
    """Validate files as a load into an empty catalogue would."""
    failures: list[InputError] = []
    job = Job(engines.choose(engine))
    with database.scratch() as db, workers(_pool_size(jobs, sources)) as pool:
        database.keep_profile(db, options.mapping.profile or options.profile)
        update = Update(db, job)
        for loaded in derive_sources(sources, options, job, pool, progress):
            if isinstance(loaded, InputError):
                failures.append(loaded)
            else:
                update.load(loaded)
        update.finish()
        return findings.report(db, findings.EVERY, failures)


def _exists(folder: Path) -> None:
    with database.reading(folder):
        pass


def remove(folder: Path, targets: Sequence[str]) -> int:
    """Remove sources, all the sources in folders, or resources with their segments."""
    _exists(folder)
    count = 0
    with workers(1) as pool, _changing(folder, pool, no_progress) as change:
        resources = setting(change.db, "base") + "resource/"
        for target in targets:
            if target.startswith(resources):
                slug = unquote(target.removeprefix(resources))
                condition = (
                    "resource IN (SELECT id FROM resource WHERE slug = ?1 OR slug BETWEEN ?1 || '/' AND ?1 || '/~')"
                )
                removed = change.update.remove(condition, slug)
            else:
                path = source_path(Source(target))
                condition = "source IN (SELECT id FROM source WHERE path = ?1 OR substr(path, 1, length(?2)) = ?2)"
                removed = change.update.remove(condition, path, str(Path(path) / "_")[:-1])
            if not removed:
                raise CatalogError(
                    f"{target} is neither a source nor a resource of this catalogue; bianmu status lists its sources",
                    f"{target} 不是本目录库的来源文件或资源。可用 bianmu status 查看来源文件",
                )
            count += removed
        change.update.finish()
    return count


def rebuild(folder: Path, *, base: str | None = None, jobs: int = 1, progress: Progress = no_progress) -> Summary:
    with database.reading(folder) as db:
        size = db.execute("SELECT count(*) FROM entry").fetchone()[0]
    with (
        workers(jobs if size > 5000 else min(jobs, 1)) as pool,
        _changing(folder, pool, progress, base=base, anew=True) as change,
    ):
        change.update.finish()
        return findings.summary(change.db, findings.EVERY, [])
