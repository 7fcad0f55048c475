"""Where a source's file is, if it is anywhere."""

import os
from collections.abc import Iterable
from pathlib import Path

from bianmu.formats.sources import Source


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


def on_disk(path: str) -> Path:
    """The file that a stored path means."""
    spellings = list(map(Path, _spellings(path)))
    return next((spelling for spelling in spellings if os.path.lexists(spelling)), spellings[0])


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


def linked_files(folder: str) -> list[str]:
    """The real paths of the files outside a folder that links in it lead to."""
    links = (path for path in Path(folder).rglob("*") if path.is_symlink() and path.is_file())
    paths = (source_path(Source(str(link))) for link in links)
    return [path for path in paths if not lies_in(path, folder)]
