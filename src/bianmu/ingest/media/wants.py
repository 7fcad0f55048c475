"""What the records want made from a file, beside what has been."""

import json
from pathlib import Path
from typing import NamedTuple

from bianmu.media.facts import Facts
from bianmu.media.made import Made
from bianmu.store import media, screenings
from bianmu.store.media import StoredMedia
from bianmu.store.rows import Db


class Wants(NamedTuple):
    media: StoredMedia
    made: Made
    frames: set[int]
    copy: bool

    @property
    def missing_frames(self) -> list[int]:
        return sorted(self.frames - self.made.frames())

    @property
    def lacks_copy(self) -> bool:
        return self.copy and not self.made.copy.is_file()


def wants_of(db: Db, folder: Path, one: StoredMedia) -> Wants:
    uses = [] if one.is_address else screenings.uses_of(db, one.token)
    frames = {number for use in uses for number in json.loads(use.frames)}
    needs_copy = any(use.played for use in uses) and not Facts.decoded(one.facts).is_playable
    return Wants(one, Made.of(folder, one.version), frames, needs_copy)


def is_unmade(db: Db, folder: Path, one: StoredMedia) -> bool:
    wants = wants_of(db, folder, one)
    return wants.lacks_copy or bool(wants.missing_frames) or not wants.frames <= media.made_frames(db, one.version)
