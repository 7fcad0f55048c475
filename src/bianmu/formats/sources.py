"""Files in and out: which format a file is in, and which files a folder holds."""

import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO, NamedTuple, TextIO

from bianmu.formats import json, rdf, text
from bianmu.formats.assembly.draft import Placed
from bianmu.formats.assembly.nesting import families
from bianmu.formats.tabular import delimited, workbook
from bianmu.formats.tabular import reader as table
from bianmu.formats.tabular import writer as grid
from bianmu.formats.tabular.mapping import Mapping, read_mapping
from bianmu.formats.xml import reader as xml
from bianmu.model import decoding, limits
from bianmu.model.errors import InputError, UsageError, within
from bianmu.model.profile import Profile
from bianmu.model.profiles import find_profile
from bianmu.model.record import WrittenRecord

WRITTEN = {
    "xml": ".xml",
    "xlsx": ".xlsx",
    "csv": ".csv",
    "tsv": ".tsv",
    "json": ".json",
    "jsonl": ".jsonl",
    "text": ".txt",
}

_SUFFIXES = frozenset((*WRITTEN.values(), *rdf.SUFFIXES, ".xls", ".xlsm", ".et", ".ods", ".ndjson"))


@dataclass(frozen=True)
class Options:
    profile: Profile | None = None
    mapping: Mapping = field(default_factory=Mapping)
    table: str = ""  # the path of a user's own profile, which is not a file of records

    @classmethod
    def named(cls, profile: str | Path | None, mapping: str | Path | None) -> "Options":
        given = find_profile(profile) if profile else None
        return cls(given, read_mapping(Path(mapping), given) if mapping else Mapping(), str(profile or ""))


class Source(NamedTuple):
    """A file to read: from its path, or from bytes that were uploaded or sent to another machine."""

    name: str
    data: bytes | None = None

    def open(self) -> BinaryIO:
        return Path(self.name).open("rb") if self.data is None else io.BytesIO(self.data)

    @property
    def shown(self) -> str:
        """The name as valid text, even where the file system's encoding is not the locale's."""
        raw = os.fsencode(self.name) if re.search("[\udc80-\udcff]", self.name) else self.name.encode()
        try:
            return raw.decode()
        except UnicodeDecodeError:
            return raw.decode("gb18030", "replace")

    @property
    def size(self) -> int:
        try:
            return Path(self.name).stat().st_size if self.data is None else len(self.data)
        except OSError:
            return 0


def find_files(paths: Iterable[str | Path], options: Options) -> tuple[list[Source], list[str]]:
    """The files to read, and those in folders that were passed over for their suffix."""
    found: dict[Path, Source] = {}
    passed: list[str] = []
    own = {Path(options.table).resolve().with_suffix(suffix) for suffix in (".csv", ".ttl")} if options.table else set()
    for path in map(Path, paths):
        if not path.is_dir():
            # A shell's * also matches the lock file of a workbook that is open.
            if not path.name.startswith("~$"):
                found.setdefault(path.resolve(), Source(str(path)))
            continue
        before = len(found)
        for inner in sorted(path.rglob("*")):
            hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in inner.relative_to(path).parts)
            if hidden or inner.is_dir() or inner.resolve() in own:
                continue
            if inner.suffix.lower() in _SUFFIXES:
                found.setdefault(inner.resolve(), Source(str(inner)))
            else:
                passed.append(Source(str(inner)).shown)
        if len(found) == before and not any(key.is_relative_to(path.resolve()) for key in found):
            found[path.resolve()] = Source(str(path))  # reading it reports that it holds nothing
    return list(found.values()), passed


def _check_size(source: Source, limit: int) -> None:
    if source.size > limit:
        raise limits.too_large(source.size, limit)


def _syntax(source: Source, head: str, options: Options) -> str:
    """A text file's format, by its content where that shows it."""
    suffix, start = Path(source.name).suffix.lower(), head.lstrip("\ufeff \t\n")
    if suffix in (".csv", ".tsv"):
        return "table"
    if suffix in rdf.SUFFIXES:
        return rdf.SUFFIXES[suffix]
    if start.startswith("<") or suffix == ".xml":
        return "rdfxml" if re.search(r"<(\w+:)?RDF[\s>]", head) else "xml"
    if start.startswith(("{", "[")) and (suffix != ".txt" or re.match(r'[\[\s]*\{\s*"', start)):
        if re.search(r'"@(context|graph|id)"\s*:', head):
            return "jsonld"
        return "jsonl" if suffix in (".jsonl", ".ndjson") else "json"
    headed = (
        table.recognised(re.split("[\t,;]", line), options.profile, options.mapping) > 1
        for line in head.split("\n")[:8]
        if re.search("[\t,;]", line)
    )
    return "table" if options.mapping.text or any(headed) else "text"


def _opened(source: Source, options: Options) -> tuple[str, list[table.Sheet], str]:
    """The format, the sheets if it is a table, and the encoding if it is text."""
    if source.data is None and Path(source.name).is_dir():
        raise InputError("this folder holds no catalogue files", "该文件夹中没有编目文件")
    if source.data is None and not Path(source.name).exists():
        raise InputError("No such file or directory", "找不到该文件")
    _check_size(source, limits.FILE_SIZE)
    with source.open() as stream:
        if stream.read(4) in workbook.MARKS:
            _check_size(source, limits.WHOLE_FILE_SIZE)
            return "table", workbook.sheets(stream), ""
        encoding = decoding.detect(stream)
        head = decoding.text_stream(stream, encoding).read(4096)
    if not head.strip("\ufeff \t\n"):
        raise InputError("the file is empty", "文件是空的")
    syntax = _syntax(source, head, options)

    def open_text() -> TextIO:
        return decoding.text_stream(source.open(), encoding)

    return syntax, [delimited.sheet(open_text, options.profile, options.mapping)] if syntax == "table" else [], encoding


def sheets_of(source: Source, options: Options) -> list[table.Sheet]:
    """A file's sheets: none unless it is a table."""
    return _opened(source, options)[1]


def _placed(source: Source, options: Options) -> Iterator[Placed]:
    syntax, sheets, encoding = _opened(source, options)
    if syntax == "table":
        yield from table.read(sheets, options.profile, options.mapping)
        return
    with decoding.text_stream(source.open(), encoding) as stream:
        if syntax == "xml":
            yield from xml.read(stream, options.profile)
        elif syntax == "text":
            yield from text.read(stream, options.profile)
        elif syntax == "jsonl":
            yield from json.read(stream, options.profile, options.mapping, lines=True)
        else:
            _check_size(source, limits.WHOLE_FILE_SIZE)
            if syntax == "json":
                yield from json.read(stream, options.profile, options.mapping, lines=False)
            else:
                yield from rdf.read(stream.read(), syntax, options.profile)


def read_source(source: Source, options: Options, *, whole: bool = True) -> Iterator[WrittenRecord]:
    """The top-level units of a file. Raises `InputError`, perhaps after some have been given."""
    name, known = source.shown, False
    try:
        for root in families(_placed(source, options), whole=whole):
            for unit in root.walk():
                unit.origin, known = unit.origin._replace(file=name), known or bool(unit.values)
            yield root
        if not known:
            raise InputError("no catalogue records were found in it", "其中没有编目记录")
    except InputError as error:
        raise within(name, error) from None
    except OSError as error:
        raise InputError(
            f"{name}: {error.strerror or error}", f"{name}：无法读取（{error.strerror or error}）"
        ) from None


def write(profile: Profile, roots: Sequence[WrittenRecord], form: str, out: BinaryIO, encoding: str = "utf-8") -> None:
    if form not in WRITTEN:
        raise UsageError(f"give one of these formats: {', '.join(WRITTEN)}", f"请指定格式：{', '.join(WRITTEN)}")
    if encoding.lower() not in (("utf-8", "gb2312") if form == "xml" else ("utf-8",)):
        raise UsageError(
            "XML is written in utf-8 or gb2312, and the rest in utf-8", "XML 可用 utf-8 或 gb2312，其余格式只用 utf-8"
        )
    if form == "xml":
        xml.write(profile, roots, out, encoding)
    elif form == "text":
        text.write(profile, roots, out)
    elif form in ("json", "jsonl"):
        json.write(profile, roots, out, lines=form == "jsonl")
    elif form == "xlsx":
        workbook.write({profile.id[:31]: grid.rows(profile, roots)}, out)
    else:
        delimited.write(grid.rows(profile, roots), out, "\t" if form == "tsv" else ",")
