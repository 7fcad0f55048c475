"""A withheld folder withholds the files that come into it, and keeps doing so under a new name."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from bianmu.formats.sources import Source
from bianmu.ingest.changes import Changes
from bianmu.ingest.privacy import restrictions
from bianmu.ingest.sources.options import file_digest
from bianmu.ingest.sources.paths import folder_among, is_gone, lies_in, linked_files
from bianmu.model.phrases import Phrase
from bianmu.store import sources, withholding
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource

_MOST_SOUGHT = 20  # of a vanished folder's files


class Arrival(NamedTuple):
    """A source that a load has found at a path where it was not before."""

    source: int
    path: str
    came_from: str = ""  # empty for a new source


def _by_its_loaded_files(folder: str, arrivals: Sequence[Arrival]) -> Iterator[str]:
    """If `old/2003/a.csv` has moved to `x/new/2003/b.csv`, `old` may now be `x/new`: two steps up from each."""
    for arrival in arrivals:
        if not lies_in(arrival.came_from, folder):
            continue
        steps = len(Path(arrival.came_from).relative_to(folder).parts)
        above = Path(arrival.path).parents
        if 0 < steps < len(above):
            yield str(above[steps - 1])


def _by_its_files_on_disk(db: Db, folder: str, arrivals: Sequence[Arrival]) -> Iterator[str]:
    """A new file may be loaded alone, from a folder that has the vanished one's files as they were."""
    sought = [source for source in sources.under_path(db, folder, os.sep) if source.digest][-_MOST_SOUGHT:]
    for place in {above for arrival in arrivals for above in Path(arrival.path).parents}:
        for source in sought:
            if file_digest(Source(str(place / Path(source.path).relative_to(folder)))) == source.digest:
                yield str(place)


def _had_public_sources(db: Db, folder: str, arrivals: Sequence[Arrival]) -> bool:
    arrived = {arrival.source for arrival in arrivals}
    earlier = (source for source in sources.under_path(db, folder, os.sep) if source.id not in arrived)
    return any(source.turn is not None and not source.withheld for source in earlier)


def _new_name(db: Db, folder: str, arrivals: Sequence[Arrival]) -> str | None:
    """Of a folder that is gone. Its files must all point to one place, which was no public folder before."""
    places = set(_by_its_loaded_files(folder, arrivals)) or set(_by_its_files_on_disk(db, folder, arrivals))
    if len(places) != 1:
        return None
    (place,) = places
    return None if _had_public_sources(db, place, arrivals) else place


def _follow_renamed(changes: Changes, arrivals: Sequence[Arrival]) -> None:
    folders = set(withholding.folders(changes.db))
    for folder in sorted(filter(is_gone, folders)):
        new_name = _new_name(changes.db, folder, arrivals)
        if new_name is None:
            changes.tell(Phrase.FOLDER_GONE.fill(folder=folder))
            continue
        folders.remove(folder)
        folders.add(new_name)
        changes.tell(Phrase.FOLDER_FOLLOWED.fill(old=folder, new=new_name))
    restrictions.set_folders(changes, folders)


def _withhold_as(changes: Changes, source: StoredSource, folder: str) -> None:
    restrictions.withhold_source(changes, source)
    changes.tell(Phrase.SOURCE_WITHHELD_LIKE.fill(file=source.name, other=folder))


def _follow_links(changes: Changes) -> None:
    """A source is known by its real path, which a link in the folder may lead far from."""
    for folder in withholding.folders(changes.db):
        for path in linked_files(folder):
            source = sources.at_path(changes.db, path)
            if source and not source.withheld:
                _withhold_as(changes, source, folder)


def withhold_arrivals(changes: Changes, arrivals: Sequence[Arrival]) -> None:
    """Withhold the files that have come into withheld folders. Call it when all of a load's moves are known."""
    folders_before = withholding.folders(changes.db)
    if not folders_before:
        return
    if arrivals:
        _follow_renamed(changes, arrivals)
    folders = withholding.folders(changes.db)
    for arrival in arrivals:
        source = sources.get(changes.db, arrival.source)
        was_inside = folder_among(folders_before, arrival.came_from) is not None  # so if public, it has been lifted
        folder = folder_among(folders, arrival.path)
        if folder and source and not source.withheld and not was_inside:
            _withhold_as(changes, source, folder)
    _follow_links(changes)
