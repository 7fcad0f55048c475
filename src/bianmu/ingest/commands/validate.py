"""`validate`: check files as a load into an empty catalogue would, and store nothing."""

from collections.abc import Sequence

from bianmu.formats.review.layout import HoldsDecisions
from bianmu.formats.sources import Options, Source
from bianmu.ingest import findings
from bianmu.ingest.commands import reviews
from bianmu.ingest.derive.pipeline import Loaded, Progress, no_progress
from bianmu.ingest.derive.workers import workers
from bianmu.ingest.identity.claims import check_claims
from bianmu.ingest.identity.plan import make_plan
from bianmu.ingest.identity.version import incoming_version, stored_version
from bianmu.ingest.sources import profiles
from bianmu.ingest.sources.paths import source_path
from bianmu.ingest.write.apply import apply_plan
from bianmu.ingest.write.transaction import Transaction, rehearsal
from bianmu.model.errors import InputError
from bianmu.store import sources
from bianmu.store.sources import StoredSource
from bianmu.validation import engines
from bianmu.validation.report import Report


def _store(write: Transaction, loaded: Loaded) -> None:
    db = write.db
    source = StoredSource(sources.next_id(db), source_path(loaded.file), loaded.file.shown)
    before, incoming = stored_version(db, source.id), incoming_version(db, loaded)
    claims = check_claims(db, source, before, incoming, ())
    apply_plan(write, source, loaded, make_plan(db, source, before, incoming, claims))


def check(
    files: Sequence[Source], options: Options, engine: str | None, jobs: int = 1, progress: Progress = no_progress
) -> Report:
    engine = engines.choose(engine)
    failures: list[InputError] = []
    with workers(jobs) as pool, rehearsal(None, pool, progress, engine) as write:
        profiles.keep_profile(write.changes.journal, options.given_profile)
        for file, loaded in zip(files, write.pipeline_for(files).read(files, options), strict=True):
            if isinstance(loaded, HoldsDecisions):
                failures += reviews.faults_of(file)
            elif isinstance(loaded, InputError):
                failures.append(loaded)
            else:
                _store(write, loaded)
        write.finish()
        return findings.report(write.db, failures=failures)
