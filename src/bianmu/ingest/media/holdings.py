"""How a catalogue's media stand, for `status`."""

from pathlib import Path
from typing import NamedTuple

from bianmu.ingest.media.wants import is_unmade
from bianmu.ingest.sources.paths import is_gone
from bianmu.ingest.sources.relocation import mover
from bianmu.store import media, screenings
from bianmu.store.rows import Db


class Holdings(NamedTuple):
    files: int
    public: int
    unmade: int
    vanished: list[str]
    orphaned: list[str]


def survey(db: Db, folder: Path) -> Holdings:
    files = media.every(db)
    path_now = mover(db, folder)
    uses = {file.location: screenings.uses_of(db, file.token) for file in files}
    return Holdings(
        files=len(files),
        public=sum(any(use.public for use in its) for its in uses.values()),
        unmade=sum(is_unmade(db, folder, file) for file in files),
        vanished=[file.location for file in files if not file.is_address and is_gone(path_now(file.location))],
        orphaned=[location for location, its in uses.items() if not its],
    )
