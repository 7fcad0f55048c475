"""Where a source's file is, if it is anywhere."""

import os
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


def home(folder: Path) -> str:
    return source_path(Source(str(folder)))


def moved_with_catalogue(db: Db, folder: Path, sources: list[StoredSource]) -> dict[int, str]:
    """If the catalogue has moved since its last write, the new paths of the files that have moved along with it."""
    old_home, new_home = setting(db, "home"), home(folder)
    if old_home in ("", new_home):
        return {}
    taken = {source.path for source in sources}
    moved = {}
    for source in sources:
        try:
            path = os.path.normpath(Path(new_home) / os.path.relpath(source.path, old_home))
        except ValueError:  # it was on another drive
            continue
        if path not in taken and is_gone(source.path) and not is_gone(path):
            moved[source.id] = path
    return moved
