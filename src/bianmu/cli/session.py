"""What every command shares: the catalogue, the language, and the two output streams."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from bianmu.formats.saving import replacing
from bianmu.ingest.pipeline import Progress
from bianmu.ingest.writes import no_progress, tidy
from bianmu.model.errors import UsageError
from bianmu.model.text import Text, default_language

_SHARED = ("-c", "--catalog", "--lang")


@dataclass
class Session:
    folder: Path = Path("catalog")
    lang: str = field(default_factory=default_language)


current = Session()


def begin(arguments: list[str]) -> list[str]:
    """Move the shared options to the front, so that they may be written before or after the command."""
    current.lang = default_language()
    shared: list[str] = []
    rest: list[str] = []
    words = iter(arguments)
    for word in words:
        name, equals, value = word.partition("=")
        if word == "--":
            rest += [word, *words]
        elif name in _SHARED:
            shared += [name, value if equals else next(words, "")]
            if name == "--lang" and shared[-1] in ("zh", "en"):
                current.lang = shared[-1]
        else:
            rest.append(word)
    return shared + rest


def words(en: str, zh: str) -> str:
    return Text(en, zh).say(current.lang)


def tell(message: str) -> None:
    print(message, file=sys.stderr)


def typed_text(argument: str) -> str:
    """An argument as the UTF-8 that it was typed in, even where the locale says ASCII."""
    return argument if argument.isprintable() else os.fsencode(argument).decode("utf-8", "replace")


def pairs(arguments: list[str] | None, option: str) -> dict[str, str]:
    found = {}
    for argument in map(typed_text, arguments or ()):
        name, equals, value = argument.partition("=")
        if not equals or not name:
            raise UsageError(
                f"{option} takes NAME=VALUE, not {argument!r}", f"{option} 的格式应为“名称=值”，不能是 {argument!r}"
            )
        found[name] = value
    return found


def existing_catalog() -> Path:
    """The catalogue's folder, with whatever a killed command left in it cleared away."""
    tidy(current.folder)
    return current.folder


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def output(path: Path | None) -> Iterator[BinaryIO]:
    if path is None or str(path) == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    else:
        with replacing(path) as out:
            yield out


@contextmanager
def progress(files: int | None, unit: str = "") -> Iterator[Progress]:
    """A bar on a terminal, which goes when the work is done."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (bars.SpinnerColumn(), bars.BarColumn(), bars.TextColumn("{task.description}"), bars.TimeElapsedColumn())
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task, count = bar.add_task("", total=files if files and files > 1 else None), 0

        def advance(more_files: int, more: int) -> None:
            nonlocal count
            count += more
            bar.update(task, advance=more_files, description=f"{count:,} {unit or words('records', '条记录')}")

        yield advance
