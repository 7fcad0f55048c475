"""Where a source's file is, if it is anywhere."""

import os
from collections.abc import Iterable
from pathlib import Path

from bianmu.formats.sources import Source
from bianmu.store.database import setting
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource


def source_path(file: Source) -> str:
    """What a source is known by: its resolved path, or for an upload its name."""
    if file.data is not None:
        return file.shown
    return Source(str(Path(file.name).resolve())).shown


def _spellings(path: str) -> list[str]:
    """A stored path is text. On disk its bytes may be GB18030, whatever the locale."""
    if os.name == "nt" or path.isascii():
        return [path]
    return [os.fsdecode(path.encode(encoding)) for encoding in ("utf-8", "gb18030")]


def is_gone(path: str) -> bool:
    """Whether no file is known by this path any more. One that can't be looked at is not gone."""
    for spelling in _spellings(path):
        try:
            Path(spelling).stat()
        except (FileNotFoundError, NotADirectoryError):
            continue
        except OSError:
            return False
        return source_path(Source(spelling)) != path  # a link may have been left in its place
    return True


def lies_in(path: str, folder: str) -> bool:
    return path == folder or path.startswith(folder.rstrip(os.sep) + os.sep)


def folder_among(folders: Iterable[str], path: str) -> str | None:
    """The first of some folders that a path lies in."""
    return next((folder for folder in folders if lies_in(path, folder)), None)


def home(folder: Path) -> str:
    return source_path(Source(str(folder)))


def moved_along(db: Db, folder: Path, path: str) -> str | None:
    """If the catalogue has moved since its last write, and a file or folder along with it, the new path of that."""
    old_home = setting(db, "home")
    new_home = home(folder)
    if old_home in ("", new_home):
        return None
    try:
        new_path = os.path.normpath(Path(new_home) / os.path.relpath(path, old_home))
    except ValueError:  # it was on another drive
        return None
    return new_path if is_gone(path) and not is_gone(new_path) else None


def moved_with_catalogue(db: Db, folder: Path, sources: list[StoredSource]) -> dict[int, str]:
    """By source, the new paths of the files that have moved along with the catalogue."""
    if setting(db, "home") in ("", home(folder)):
        return {}
    taken = {source.path for source in sources}
    moved = {}
    for source in sources:
        path = moved_along(db, folder, source.path)
        if path and path not in taken:
            moved[source.id] = path
    return moved
