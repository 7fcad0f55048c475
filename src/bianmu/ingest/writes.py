"""The writes, which are load, remove and rebuild, and the check that works as a load into nothing."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

from bianmu.formats.sources import Options, Source
from bianmu.ingest import findings
from bianmu.ingest.derive import Job
from bianmu.ingest.pipeline import Pipeline, Progress, jobs_for, no_progress
from bianmu.ingest.summary import Summary, summarise
from bianmu.ingest.transaction import transaction
from bianmu.ingest.update import Update, source_path
from bianmu.ingest.workers import INLINE, workers
from bianmu.model.errors import CatalogError, InputError
from bianmu.model.rules import Severity
from bianmu.store import database, entries, profiles
from bianmu.store.entries import EntryId
from bianmu.store.rows import Db
from bianmu.store.sources import Scope
from bianmu.validation import engines
from bianmu.validation.report import Report

_WORTH_A_POOL = 5000  # records


def _load_all(
    update: Update, pipeline: Pipeline, sources: Sequence[Source], options: Options, holder: str = ""
) -> list[InputError]:
    """Load the files that can be read, and say why the others can't."""
    failures = []
    for loaded in pipeline.read(sources, options):
        if isinstance(loaded, InputError):
            failures.append(loaded)
        else:
            update.load(loaded, holder, options.mapping.text)
    update.finish()
    return failures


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
    profile = options.mapping.profile or options.profile
    with (
        workers(jobs_for(sources, jobs), scheduler) as pool,
        transaction(folder, pool, progress, base=base, profile=profile) as write,
    ):
        pipeline = Pipeline(write.job, pool, progress, folder)
        failures = _load_all(write.update, pipeline, sources, options, (holder or "").strip())
        summary = summarise(write.db, Scope.JUST_LOADED)
        refused = strict and summary.findings[Severity.ERROR] > 0
        write.wanted = summary.sources > 0 and not refused
        return replace(summary, failures=failures, stored=write.wanted)


def check(
    sources: Sequence[Source], options: Options, engine: str | None, jobs: int = 1, progress: Progress = no_progress
) -> Report:
    """Validate files as a load into an empty catalogue would."""
    job = Job(engines.choose(engine))
    with database.scratch() as db, workers(jobs_for(sources, jobs)) as pool:
        profiles.keep_profile(db, options.mapping.profile or options.profile)
        failures = _load_all(Update(db, job), Pipeline(job, pool, progress), sources, options)
        return findings.report(db, failures=failures)


def _entries_named(db: Db, target: str) -> list[EntryId]:
    resources = database.setting(db, "base") + "resource/"
    if target.startswith(resources):
        found = entries.under_slug(db, unquote(target.removeprefix(resources)))
    else:
        path = source_path(Source(target))
        found = entries.under_path(db, path, path.rstrip(os.sep) + os.sep)
    if not found:
        raise CatalogError(
            f"{target} is neither a source nor a resource of this catalogue; bianmu status lists its sources",
            f"{target} 不是本目录库的来源文件或资源。可用 bianmu status 查看来源文件",
        )
    return found


def _size(folder: Path) -> int:
    """The number of stored records. It also refuses a folder that holds no catalogue, which only a load creates."""
    with database.reading(folder) as db:
        return entries.count(db, Scope.EVERY)


def remove(folder: Path, targets: Sequence[str]) -> int:
    """Remove sources, all the sources in folders, or resources with their segments."""
    _size(folder)
    with transaction(folder, INLINE, no_progress) as write:
        count = sum(write.update.remove(_entries_named(write.db, target)) for target in targets)
        write.update.finish()
        return count


def rebuild(folder: Path, *, base: str | None = None, jobs: int = 1, progress: Progress = no_progress) -> Summary:
    if _size(folder) <= _WORTH_A_POOL:
        jobs = min(jobs, 1)
    with workers(jobs) as pool, transaction(folder, pool, progress, base=base, rebuild=True) as write:
        write.update.finish()
        return summarise(write.db)
