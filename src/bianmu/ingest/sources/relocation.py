"""When a whole installation has been moved, the paths that its catalogue has stored move with it."""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from bianmu.ingest.sources.paths import home, is_gone
from bianmu.store import journal, media, sources, withholding
from bianmu.store.database import setting
from bianmu.store.journal import Subject
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource


def has_moved(db: Db, folder: Path) -> bool:
    """Since its last write."""
    return setting(db, "home") not in ("", home(folder))


def _path_now(old_home: str, new_home: str, path: str) -> str:
    """A path has moved if it is gone, and is found at the same place relative to the catalogue.

    One that is in neither place, such as a deleted file's, goes with the nearest folder above it that is in one.
    """
    try:
        new_path = os.path.normpath(Path(new_home) / os.path.relpath(path, old_home))
    except ValueError:  # it was on another drive
        return path
    for old, new in zip((path, *Path(path).parents), (new_path, *Path(new_path).parents), strict=False):
        if not is_gone(str(old)):
            return path
        if not is_gone(str(new)):
            return new_path
    return path


def mover(db: Db, folder: Path) -> Callable[[str], str]:
    """What gives a stored path as it is now."""
    if not has_moved(db, folder):
        return lambda path: path
    old_home = setting(db, "home")
    new_home = home(folder)
    return lambda path: _path_now(old_home, new_home, path)


def moved_with_catalogue(db: Db, folder: Path, which: list[StoredSource]) -> dict[int, str]:
    """By source, the new paths of those that have moved along with the catalogue."""
    if not has_moved(db, folder):
        return {}
    path_now = mover(db, folder)
    taken = {source.path for source in sources.current(db)}
    moved = {}
    for source in which:
        path = path_now(source.path)
        if path != source.path and path not in taken:
            moved[source.id] = path
    return moved


def relocate(db: Db, folder: Path) -> int:
    """Store the new paths, also in what `undo` would put back. Gives how many files were found at theirs."""
    if not has_moved(db, folder):
        return 0
    path_now = mover(db, folder)

    def kept_source(_key: str, fields: Any) -> Any:
        return fields | {"path": path_now(fields["path"])}

    def kept_setting(name: str, value: Any) -> Any:
        is_paths = name == withholding.FOLDERS and value
        return json.dumps(list(map(path_now, json.loads(value)))) if is_paths else value

    def kept_media(_token: str, kept: Any) -> Any:
        item = media.kept_item(kept)
        if item is None or item.media.is_address:
            return kept
        return item._replace(media=item.media._replace(location=path_now(item.media.location)))

    every = sources.current(db) + sources.removed(db)
    moved = moved_with_catalogue(db, folder, every)
    for source in every:
        if source.id in moved:
            sources.put(db, source._replace(path=moved[source.id]))
    withholding.store_folders(db, map(path_now, withholding.folders(db)))
    journal.rewrite(db, Subject.SOURCE, kept_source)
    journal.rewrite(db, Subject.SETTING, kept_setting)
    journal.rewrite(db, Subject.MEDIA, kept_media)
    for file in media.every(db):
        if not file.is_address:
            media.move(db, file.token, path_now(file.location))
    return sum(not is_gone(path) for path in moved.values())
