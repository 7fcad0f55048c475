"""Where what is made from a file lies in the catalogue's folder. Each version of a file has a folder of its own."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

FOLDER = "media"


class Made(NamedTuple):
    folder: Path

    @staticmethod
    def of(catalogue: Path, version: str) -> "Made":
        return Made(catalogue / FOLDER / version[:2] / version)

    @property
    def facts(self) -> Path:
        """Kept so that a run which was stopped need not look at the file again."""
        return self.folder / "facts.json"

    @property
    def copy(self) -> Path:
        return self.folder / "copy.mp4"

    def frame(self, number: int) -> Path:
        return self.folder / f"{number}.jpg"

    def frames(self) -> set[int]:
        return {int(path.stem) for path in self.folder.glob("*.jpg") if path.stem.isdigit()}

    def take_over(self, other: "Made") -> None:
        """Have what was made from the same file before it was copied. That stays in use until the next commit."""
        if other == self:
            return
        for path in other.folder.glob("*.*"):
            if path.suffix != ".part" and not (self.folder / path.name).exists():
                with whole(self.folder / path.name) as partial:
                    _link_or_copy(path, partial)

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)


def _link_or_copy(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


@contextmanager
def whole(path: Path) -> Iterator[Path]:
    """A file to write, which takes its name only once it is complete."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.{os.getpid()}.part")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
