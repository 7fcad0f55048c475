"""Where things are written: results to standard output or a file, and messages and progress to standard error."""

import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from bianmu.formats.saving import replacing
from bianmu.ingest.derive.pipeline import Progress, no_progress
from bianmu.model.text import Text

_RECORDS = Text("records", "条记录")


def use_utf8() -> None:
    """What goes to a file or a pipe is UTF-8 whatever the locale, and a terminal never chokes on a character."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def tell(message: str) -> None:
    print(message, file=sys.stderr)


@contextmanager
def output(path: Path | None) -> Iterator[BinaryIO]:
    """The file that `-o` names, or else standard output."""
    if path is None or str(path) == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    else:
        with replacing(path) as out:
            yield out


def is_file(out: BinaryIO) -> bool:
    """Whether a stream leads to a file, be it by `-o` or by the shell's `>`."""
    try:
        return stat.S_ISREG(os.fstat(out.fileno()).st_mode)
    except io.UnsupportedOperation:  # a stream in memory
        return False


@contextmanager
def progress(lang: str, files: int = 0, counted: Text = _RECORDS) -> Iterator[Progress]:
    """A bar on a terminal, which goes when the work is done. It fills only if there are several files."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (bars.SpinnerColumn(), bars.BarColumn(), bars.TextColumn("{task.description}"), bars.TimeElapsedColumn())
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=files if files > 1 else None)
        count = 0

        def advance(more_files: int, more: int) -> None:
            nonlocal count
            count += more
            bar.update(task, advance=more_files, description=f"{count:,} {counted.say(lang)}")

        yield advance
