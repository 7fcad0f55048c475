"""Files in and out: which files a folder holds, and the records in each."""

import glob
import os
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from bianmu.formats import registry
from bianmu.formats.assembly.draft import Placed
from bianmu.formats.assembly.nesting import Scattered, families
from bianmu.formats.format import Document, Roots
from bianmu.formats.opened import Options, Source, opened
from bianmu.formats.review.layout import HoldsDecisions, is_review
from bianmu.formats.tabular import reader as table_reader
from bianmu.formats.tabular.sheet import Sheet
from bianmu.model.decisions import Decision
from bianmu.model.errors import BianmuError, InputError, UsageError, within
from bianmu.model.profile import Profile
from bianmu.model.record import WrittenRecord
from bianmu.model.text import excerpt

if TYPE_CHECKING:
    from bianmu.formats.tabular.suggestion.survey import Survey

__all__ = [
    "HIDDEN",
    "Options",
    "Source",
    "decisions_of",
    "expand",
    "find_files",
    "headers_of",
    "is_blank_review",
    "named_sheets",
    "read_source",
    "sheets_of",
    "survey_of",
    "write",
]

_LOCK_FILE = "~$"  # how Excel starts the name of the file that marks a workbook as open
HIDDEN = (".", _LOCK_FILE, "__MACOSX")


def expand(paths: Iterable[str | Path]) -> list[Path]:
    """The paths with `*` and `?` expanded, which Windows leaves to the program. One that exists is taken as written.

    Raises `InputError` for a pattern that matches nothing.
    """
    expanded = []
    for path in paths:
        written = os.fspath(path)
        if ("*" in written or "?" in written) and not os.path.lexists(written):
            expanded += _matches(written)
        else:
            expanded.append(Path(path))
    return expanded


def _matches(pattern: str) -> list[Path]:
    with_literal_brackets = pattern.replace("[", "[[]")
    # Path.glob takes no absolute pattern, and enters hidden folders.
    matches = sorted(map(Path, glob.glob(with_literal_brackets)))  # noqa: PTH207
    if not Path(pattern).name.startswith("."):
        matches = [path for path in matches if not path.name.startswith(HIDDEN)]
    if not matches:
        shown = Source(pattern).shown
        raise InputError(f"{shown}: no file matches this pattern", f"{shown}：没有与之匹配的文件")
    return matches


def find_files(paths: Iterable[str | Path], options: Options) -> tuple[list[Source], list[str]]:
    """The files to read, and those in folders that were passed over for their suffix."""
    found: dict[Path, Source] = {}
    passed_over: list[str] = []
    suffixes = registry.readable_suffixes()
    doubtful = registry.doubtful_suffixes()
    for path in expand(paths):
        if not path.is_dir():
            if not path.name.startswith(_LOCK_FILE):  # a shell's * matches those too
                found.setdefault(path.resolve(), Source(str(path)))
            continue
        count_before = len(found)
        for file in _files_in(path, options):
            suffix = file.suffix.lower()
            if suffix in suffixes and (suffix not in doubtful or _has_records(file, options)):
                found.setdefault(file.resolve(), Source(str(file)))
            else:
                passed_over.append(Source(str(file)).shown)
        folder = path.resolve()
        if len(found) == count_before and not any(file.is_relative_to(folder) for file in found):
            found[folder] = Source(str(path))  # reading it reports that it holds nothing
    return list(found.values()), passed_over


def _has_records(path: Path, options: Options) -> bool:
    try:
        return any(root.title for root in read_source(Source(str(path)), options))
    except InputError:
        return False


def _files_in(folder: Path, options: Options) -> Iterator[Path]:
    """The files at any depth, but for hidden ones and those of the user's own profile."""
    profile_files = set()
    if options.table:
        table = Path(options.table).resolve()
        profile_files = {table.with_suffix(".csv"), table.with_suffix(".ttl")}
    for path in sorted(folder.rglob("*")):
        is_hidden = any(part.startswith(HIDDEN) for part in path.relative_to(folder).parts)
        if not is_hidden and not path.is_dir() and path.resolve() not in profile_files:
            yield path


def sheets_of(source: Source, options: Options) -> list[Sheet]:
    """A file's sheets: none unless it is a table."""
    with opened(source, options) as file:
        form = registry.format_of(file)
        return form.sheets(file) if form.sheets else []


def named_sheets(source: Source) -> list[Sheet]:
    """Read whole, for a table that is not of records. Whatever goes wrong is an `InputError` that names it."""
    with _naming(source.shown), opened(source, Options()) as file:
        form = registry.format_of(file)
        table = form.sheets or registry.FORMATS["table"].sheets
        assert table
        return [sheet._replace(rows=partial(iter, list(sheet.rows()))) for sheet in table(file)]


def survey_of(source: Source, options: Options) -> "Survey":
    """A table's columns, to suggest a mapping from."""
    from bianmu.formats.tabular.suggestion.survey import survey  # most commands never need it

    with _naming(source.shown), opened(source, options) as file:
        form = registry.format_of(file)
        if form is registry.FORMATS["text"] and "\t" in file.head:  # with no known header, nothing else claims it
            form = registry.FORMATS["table"]
        if form.sheets is None:
            raise InputError("only a table can be given a suggested mapping", "只能为表格生成映射")
        return survey(form.sheets(file))


def decisions_of(source: Source) -> list[Decision]:
    """Of a file in which `read_source` has found decisions."""
    from bianmu.formats.review.reader import read_decisions  # most commands never need it

    with _naming(source.shown):
        return read_decisions(sheets_of(source, Options()))


def is_blank_review(source: Source) -> bool:
    from bianmu.formats.review.reader import is_blank

    try:
        with _naming(source.shown):
            sheets = sheets_of(source, Options())
            return is_review(sheets) and is_blank(sheets)
    except InputError:
        return False


def headers_of(source: Source, options: Options) -> list[list[str]]:
    """The header row of each of a file's tables."""
    with _naming(source.shown), opened(source, options) as file:
        form = registry.format_of(file)
        return table_reader.headers(form.sheets(file), options) if form.sheets else []


def _in_file_order(source: Source, options: Options) -> Iterator[Placed]:
    with opened(source, options) as file:
        form = registry.format_of(file)
        if form.sheets:
            sheets = form.sheets(file)
            if is_review(sheets):
                raise HoldsDecisions("it is a review file, and has no records", "这是审定文件，其中没有记录")
            yield from table_reader.read(sheets, options)
        elif form.read:
            yield from form.read(file)


def unforeseen(name: str, error: Exception) -> InputError:
    """A file that trips up a reader, or a library under it, must not stop a load of the others."""
    cause = f"{type(error).__name__}: {excerpt(str(error), 200)}"
    return InputError(
        f"{name}: bianmu failed on this file ({cause}). That is a fault in bianmu; please report it",
        f"{name}：bianmu 读取该文件时出错（{cause}）。这是 bianmu 的缺陷，请向我们报告",
    )


@contextmanager
def _naming(name: str) -> Iterator[None]:
    """Whatever goes wrong in reading a file comes out as an `InputError` that names it."""
    try:
        yield
    except InputError as error:
        raise within(name, error) from None
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"{name}: {cause}", f"{name}：无法读取（{cause}）") from None
    except (Scattered, BianmuError):
        raise
    except Exception as error:
        raise unforeseen(name, error) from error


def read_source(source: Source, options: Options, *, whole: bool = True) -> Generator[WrittenRecord, None, None]:
    """The top-level records of a file. Raises `InputError`, perhaps after some have been given.

    Unless `whole`, the file is not held in memory, and `Scattered` is raised if it had to be.
    """
    name = source.shown
    has_values = False
    with _naming(name):
        for root in families(_in_file_order(source, options), whole=whole):
            for record in root.walk():
                record.origin = record.origin._replace(file=name)
                if record.values:
                    has_values = True
            yield root
        if not has_values:
            raise InputError("no catalogue records were found in it", "其中没有编目记录")


def write(profile: Profile, roots: Roots, form: str, out: BinaryIO, encoding: str = "utf-8") -> None:
    """Write top-level records in the format that has the name `form`."""
    chosen = registry.FORMATS.get(form)
    if chosen is None or chosen.write is None:
        names = ", ".join(registry.writable())
        raise UsageError(f"give one of these formats: {names}", f"请指定格式：{names}")
    if encoding.lower() not in chosen.encodings:
        raise UsageError(
            "XML is written in utf-8 or gb2312, and the rest in utf-8", "XML 可用 utf-8 或 gb2312，其余格式只用 utf-8"
        )
    chosen.write(Document(profile, roots, encoding), out)
