"""Putting output on disk whole, or not at all."""

import re
import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from bianmu.formats.registry import writable_for_suffix
from bianmu.formats.sources import write
from bianmu.model.errors import UsageError
from bianmu.model.profile import Profile
from bianmu.model.record import WrittenRecord


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content takes the file's place once it is complete."""
    direct = path.exists() and not path.is_file()  # a device or a pipe can't be replaced
    partial = path if direct else path.with_name(f".{secrets.token_hex(4)}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as out:
            yield out
        if not direct:
            partial.replace(path.resolve())
    except OSError as error:
        raise UsageError(
            f"{path} can't be written: {error.strerror or error}. Is it open in another program?",
            f"无法写入 {path}：{error.strerror or error}。该文件是否正被其他程序打开？",
        ) from None
    finally:
        if not direct and partial.exists():
            partial.unlink()


def save(profile: Profile, roots: Sequence[WrittenRecord], form: str, path: Path, encoding: str = "utf-8") -> None:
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


def _save_apart(profile: Profile, roots: Sequence[WrittenRecord], folder: Path, encoding: str) -> None:
    digits = len(str(len(roots)))
    for number, root in enumerate(roots, 1):
        title = re.sub(r"\W+", "_", root.title)[:40].strip("_")
        with replacing(folder / f"{number:0{digits}}-{title}.xml") as out:
            write(profile, [root], "xml", out, encoding)
