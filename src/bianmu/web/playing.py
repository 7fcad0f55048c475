"""What a player is given for an attached file."""

from pathlib import Path

import langcodes

from bianmu.ingest.sources.paths import on_disk
from bianmu.ingest.sources.relocation import mover
from bianmu.media.facts import Facts
from bianmu.media.files import identify
from bianmu.media.made import Made
from bianmu.model.datafiles import word_lists
from bianmu.store.media import StoredMedia
from bianmu.store.rows import Db


def file_to_play(db: Db, folder: Path, one: StoredMedia) -> Path | None:
    """The viewing copy, or an original that browsers play. None if it is missing, or is no longer what was attached."""
    if not Facts.decoded(one.facts).is_playable:
        copy = Made.of(folder, one.version).copy
        return copy if copy.is_file() else None
    location = mover(db, folder)(one.location)
    try:
        identity = identify(on_disk(location))
    except OSError:
        return None
    has_moved = location != one.location  # with the catalogue, which may have given it a new time
    is_as_attached = identity.mark == one.mark if has_moved else identity.version == one.version
    return on_disk(location) if is_as_attached else None


def caption_language(label: str) -> str:
    """From the zh of a.zh.srt. Nothing else of a file's name is ever shown."""
    tag = word_lists("media")["caption_languages"].get(label.lower(), label)
    return str(langcodes.standardize_tag(tag)) if tag and langcodes.tag_is_valid(tag) else ""
