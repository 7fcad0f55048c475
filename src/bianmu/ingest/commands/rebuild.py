"""`rebuild`: derive everything again from the stored records."""

from pathlib import Path

from bianmu.graph.iris import checked_base
from bianmu.ingest.derive.pipeline import Progress, no_progress
from bianmu.ingest.summary import Summary
from bianmu.ingest.write.transaction import changing
from bianmu.store import database
from bianmu.store.history import Action


def rebuild(folder: Path, *, base: str | None = None, jobs: int = 1, progress: Progress = no_progress) -> Summary:
    with changing(folder, Action.REBUILD, base or "", jobs, progress) as write:
        if base and checked_base(base) != database.setting(write.db, "base"):
            write.change_setting("base", checked_base(base))
        write.begin(anew=True)
        return write.complete()
