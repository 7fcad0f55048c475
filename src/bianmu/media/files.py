"""Media files on disk: finding them and their captions, and telling whether one has changed."""

import hashlib
import os
import re
import stat
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from bianmu.formats.sources import HIDDEN, Source
from bianmu.model.datafiles import word_lists
from bianmu.model.errors import InputError, within
from bianmu.model.media_notes import has_media_suffix

_SAMPLE = 1 << 16
_SAMPLES = 4
_LANGUAGE_CODE = re.compile(r"[a-z]{2,3}([-_&+][a-z]{2,4})*", re.IGNORECASE)


class Found(NamedTuple):
    files: list[Path]
    passed_over: list[str]  # in folders, for their suffix, and captions that lie beside no media
    failures: list[InputError]


class Identity(NamedTuple):
    """Reading a whole archive on every run would take days, so a file is known by less."""

    mark: str  # a digest of its size and of samples of its bytes, which a copy shares
    version: str  # of that and its time


class Sidecar(NamedTuple):
    path: Path
    label: str


def shown(path: Path | str) -> str:
    return Source(str(path)).shown


def folded(name: str) -> str:
    """A name without letter case, and in one Unicode form, since macOS writes another."""
    return unicodedata.normalize("NFC", name).casefold()


def is_captions(path: Path) -> bool:
    return path.suffix[1:].lower() in word_lists("media")["caption_suffixes"]


def unreadable(path: Path | str, error: OSError | ValueError) -> InputError:
    cause = getattr(error, "strerror", None) or str(error)
    return within(shown(path), InputError(cause, f"无法读取（{cause}）"))


def _walk(folder: Path, left_out: Path | None, failures: list[InputError]) -> Iterator[Path]:
    def report(error: OSError) -> None:
        failures.append(unreadable(error.filename, error))

    seen = set()
    for parent, folders, names in os.walk(folder, onerror=report, followlinks=True):
        real = Path(parent).resolve()
        if real in seen or real == left_out:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith(HIDDEN))
        yield from (Path(parent, name) for name in sorted(names) if not name.startswith(HIDDEN))


def _beside_nothing(captions: list[Path], media: Iterable[Path]) -> list[Path]:
    sidecars = Sidecars()
    folders = {path.parent for path in captions if path.is_file()}
    taken = {sidecar.path for file in media if file.parent in folders for sidecar in sidecars.of(file)}
    return [path for path in captions if path not in taken]


def find_media(paths: Iterable[Path], left_out: Path | None = None) -> Found:
    """A file that is named is taken whatever its suffix. `left_out` is a folder not to enter."""
    files: dict[str, Path] = {}
    captions = []
    found = Found([], [], [])
    for path in paths:
        inside = _walk(path, left_out and left_out.resolve(), found.failures) if path.is_dir() else [path]
        for file in inside:
            if is_captions(file):
                captions.append(file)
            elif file is path or has_media_suffix(file.name):
                files.setdefault(os.path.realpath(file), file)
            else:
                found.passed_over.append(shown(file))
    found.passed_over.extend(map(shown, _beside_nothing(captions, files.values())))
    return found._replace(files=list(files.values()))


def identify(path: Path) -> Identity:
    """Raises `OSError`, also for a pipe or a device, which could keep a reader waiting for ever."""
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise OSError("not a plain file")
    digest = hashlib.blake2b(str(status.st_size).encode(), digest_size=12)
    with path.open("rb") as stream:
        for sample in range(_SAMPLES):
            stream.seek(max(status.st_size - _SAMPLE, 0) * sample // (_SAMPLES - 1))
            digest.update(stream.read(_SAMPLE))
    mark = digest.hexdigest()
    digest.update(str(status.st_mtime_ns).encode())
    return Identity(mark, digest.hexdigest())


def _names_language(label: str) -> bool:
    """The 2 of a.2.srt doesn't, and that file may be another film's."""
    is_code = bool(_LANGUAGE_CODE.fullmatch(label)) and not has_media_suffix(f"a.{label}")
    return is_code or label.lower() in word_lists("media")["caption_languages"]


class Sidecars:
    """The captions beside `a.mpg` are `a.srt`, and any such as `a.zh.srt` or `a.mpg.vtt`."""

    def __init__(self) -> None:
        self._folders: dict[Path, dict[str, list[Sidecar]]] = {}

    def _list(self, folder: Path) -> dict[str, list[Sidecar]]:
        by_stem = defaultdict(list)
        files = sorted(folder.iterdir())
        media_stems = {folded(file.stem) for file in files if has_media_suffix(file.name)}
        for file in filter(is_captions, files):
            stem, _, label = file.stem.rpartition(".")
            by_stem[folded(file.stem)].append(Sidecar(file, ""))
            if stem and _names_language(label) and folded(file.stem) not in media_stems:
                by_stem[folded(stem)].append(Sidecar(file, shown(label)))
        return by_stem

    def of(self, path: Path) -> list[Sidecar]:
        if path.parent not in self._folders:
            self._folders[path.parent] = self._list(path.parent)
        by_stem = self._folders[path.parent]
        found = by_stem.get(folded(path.stem), []) + by_stem.get(folded(path.name), [])
        return sorted({sidecar for sidecar in found if sidecar.path.is_file()}, key=lambda one: (one.label, one.path))
