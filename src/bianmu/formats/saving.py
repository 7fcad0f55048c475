"""Putting output on disk whole, or not at all."""

import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from bianmu.formats.format import Roots
from bianmu.formats.permissions import copy_permissions
from bianmu.formats.registry import writable_for_suffix
from bianmu.formats.sources import write
from bianmu.model.errors import UsageError
from bianmu.model.garbage import SOME_COLLECTIONS, collecting
from bianmu.model.profile import Profile


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content takes the file's place once it is complete. The file keeps its permissions."""
    try:
        if path.exists() and not path.is_file():  # a device or a pipe can't be replaced
            with path.open("wb") as out:
                yield out
        else:
            with _replacing_file(Path(os.path.realpath(path))) as out:
                yield out
    except OSError as error:
        raise UsageError(
            f"{path} can't be written: {error.strerror or error}. Is it open in another program?",
            f"无法写入 {path}：{error.strerror or error}。该文件是否正被其他程序打开？",
        ) from None


@contextmanager
def _replacing_file(target: Path) -> Iterator[BinaryIO]:
    """The target is no symbolic link, so the partial file beside it is on the same file system."""
    old_mode = _mode_if_writable(target)
    mode = 0o666 if old_mode is None else old_mode & stat.S_IRWXU
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{os.urandom(8).hex()}.part")
    try:
        with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as out:
            yield out
            if target.exists():
                copy_permissions(target, out.fileno())
        partial.replace(target)
    finally:
        if partial.exists():
            partial.unlink()


def _mode_if_writable(target: Path) -> int | None:
    """None if there is no such file. Renaming asks only the folder's leave, so this raises unless the file gives it."""
    try:
        os.close(os.open(target, os.O_WRONLY))
    except FileNotFoundError:
        return None
    return target.stat().st_mode


@collecting(SOME_COLLECTIONS)
def save(profile: Profile, roots: Roots, form: str, path: Path, encoding: str = "utf-8") -> None:
    """Write one file, in the format given or else that of its suffix.

    XML into a folder gives the standard's own form, a document for each programme.
    """
    if not form and (by_suffix := writable_for_suffix(path.suffix)):
        form = by_suffix.name
    if form == "xml" and (not path.suffix or path.is_dir()):
        _save_apart(profile, roots, path, encoding)
        return
    with replacing(path) as out:
        write(profile, roots, form, out, encoding)


def _save_apart(profile: Profile, roots: Roots, folder: Path, encoding: str) -> None:
    digits = len(str(len(roots)))
    for number, root in enumerate(roots, 1):
        title = re.sub(r"\W+", "_", root.title)[:40].strip("_")
        with replacing(folder / f"{number:0{digits}}-{title}.xml") as out:
            write(profile, [root], "xml", out, encoding)
