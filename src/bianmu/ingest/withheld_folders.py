"""A withheld folder withholds the files that come into it, and keeps doing so under a new name."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from bianmu.ingest import withhold
from bianmu.ingest.transaction import Transaction
from bianmu.ingest.whereabouts import folder_among, is_gone, lies_in
from bianmu.model.phrases import Phrase
from bianmu.store import sources, withholding
from bianmu.store.sources import StoredSource


class Arrival(NamedTuple):
    """A source that a load has found at a path where it was not before."""

    source: int
    path: str
    came_from: str = ""  # empty for a new source


def _folder_now(folder: str, arrival: Arrival) -> str | None:
    """Where a folder would be if it had taken along this file, which was in it."""
    depth = len(Path(arrival.came_from).relative_to(folder).parents)
    above = Path(arrival.path).parents
    return str(above[depth - 1]) if 0 < depth < len(above) else None


def _was_public(write: Transaction, folder: str, arrived: set[int]) -> bool:
    """A folder that already had public sources is not another's new name."""
    earlier = (source for source in sources.under_path(write.db, folder, os.sep) if source.id not in arrived)
    return any(source.turn is not None and not source.withheld for source in earlier)


def _new_name(write: Transaction, folder: str, arrivals: Sequence[Arrival]) -> str | None:
    """Of a folder that is gone: the one place that all the files that left it point to."""
    places = {_folder_now(folder, arrival) for arrival in arrivals if lies_in(arrival.came_from, folder)}
    if len(places) != 1:
        return None
    (place,) = places
    if place is None or _was_public(write, place, {arrival.source for arrival in arrivals}):
        return None
    return place


def _follow_renamed(write: Transaction, arrivals: Sequence[Arrival]) -> None:
    folders = set(withholding.folders(write.db))
    for folder in sorted(filter(is_gone, folders)):
        if new_name := _new_name(write, folder, arrivals):
            folders.remove(folder)
            folders.add(new_name)
            write.ledger.tell(Phrase.FOLDER_FOLLOWED.fill(old=folder, new=new_name))
    withhold.set_folders(write, folders)


def withheld_if_inside(write: Transaction, source: StoredSource) -> StoredSource:
    """A source as it is to be stored on arriving at its path."""
    folder = folder_among(withholding.folders(write.db), source.path)
    if source.withheld or folder is None:
        return source
    write.ledger.tell(Phrase.SOURCE_WITHHELD_LIKE.fill(file=source.name, other=folder))
    return source._replace(withheld=True)


def settle(write: Transaction, arrivals: Sequence[Arrival]) -> None:
    """At the end of a load, when all its moves are known."""
    folders_before = withholding.folders(write.db)
    if not folders_before or not arrivals:
        return
    _follow_renamed(write, arrivals)
    has_public_arrival = False
    for arrival in arrivals:
        source = sources.get(write.db, arrival.source)
        was_inside = folder_among(folders_before, arrival.came_from) is not None  # so if public, it has been lifted
        if source is None or source.withheld or was_inside:
            continue
        if withheld_if_inside(write, source).withheld:
            withhold.withhold_source(write, source)
        else:
            has_public_arrival = True
    if has_public_arrival:
        for folder in filter(is_gone, withholding.folders(write.db)):
            write.ledger.tell(Phrase.FOLDER_GONE.fill(folder=folder))
