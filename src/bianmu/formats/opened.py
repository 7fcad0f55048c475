"""A file as its format's reader sees it: bytes or text on demand, with the user's options."""

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import BinaryIO, NamedTuple, TextIO

from bianmu.formats.tabular.mapping import Mapping, read_mapping
from bianmu.model import decoding, limits
from bianmu.model.errors import InputError
from bianmu.model.profile import Profile
from bianmu.model.profiles import find_profile

ZIP_MARK = b"PK\x03\x04"  # how XLSX, ODS and DOCX files start
OLE_MARK = b"\xd0\xcf\x11\xe0"  # and XLS and DOC files
_HEAD_LENGTH = 4096
_UNDECODED_BYTE = re.compile("[\udc80-\udcff]")


@dataclass(frozen=True)
class Options:
    """What the user says of the files to be read."""

    profile: Profile | None = None
    mapping: Mapping = field(default_factory=Mapping)
    table: str = ""  # the path of a user's own profile, which is not a file of records

    @classmethod
    def named(cls, profile: str | Path | None, mapping: str | Path | None) -> "Options":
        given = find_profile(profile) if profile else None
        parsed = read_mapping(Path(mapping), given) if mapping else Mapping()
        return cls(given, parsed, str(profile or ""))

    @property
    def given_profile(self) -> Profile | None:
        """The profile, for a format that takes a mapping, since a mapping names one."""
        return self.mapping.profile or self.profile


class Source(NamedTuple):
    """A file to read: from its path, or from bytes that were uploaded or sent to another machine."""

    name: str
    data: bytes | None = None

    def open(self) -> BinaryIO:
        if self.data is None:
            return Path(self.name).open("rb")
        return io.BytesIO(self.data)

    @property
    def shown(self) -> str:
        """The name as valid text, even where the file system's encoding is not the locale's."""
        raw = os.fsencode(self.name) if _UNDECODED_BYTE.search(self.name) else self.name.encode()
        try:
            return raw.decode()
        except UnicodeDecodeError:
            return raw.decode("gb18030", "replace")

    @property
    def size(self) -> int:
        if self.data is not None:
            return len(self.data)
        try:
            return Path(self.name).stat().st_size
        except OSError:
            return 0


class OpenedFile:
    """What a format's `sniff`, `read` and `sheets` are given. Nothing is decoded until text is asked for."""

    def __init__(self, source: Source, options: Options, stream: BinaryIO) -> None:
        self.source = source
        self.options = options
        self.suffix = Path(source.name).suffix.lower()
        self.first_bytes = stream.read(_HEAD_LENGTH)
        self.stream = stream  # shared, so seek before reading

    def data(self) -> bytes:
        """All the bytes."""
        self.check_fits_in_memory()
        self.stream.seek(0)
        return self.stream.read()

    def text(self) -> str:
        """All the text, with `\\n` for every kind of line end."""
        self.check_fits_in_memory()
        with self.open_text() as stream:
            return stream.read()

    def open_text(self) -> TextIO:
        """A new stream of the text, for a format that can be read piece by piece. The caller closes it."""
        encoding = self._encoding
        return decoding.text_stream(self.source.open(), encoding)

    def check_fits_in_memory(self) -> None:
        _check_size(self.source, limits.WHOLE_FILE_SIZE)

    @cached_property
    def members(self) -> list[str]:
        """The names in it, if it is a sound ZIP archive."""
        if not self.first_bytes.startswith(ZIP_MARK):
            return []
        import zipfile  # slow to import

        try:
            return zipfile.ZipFile(self.stream).namelist()
        except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
            return []

    @cached_property
    def head(self) -> str:
        """The first few thousand characters."""
        with self.open_text() as stream:
            return stream.read(_HEAD_LENGTH)

    @property
    def opening(self) -> str:
        """The head from its first character that is not blank."""
        return self.head.lstrip("\ufeff \t\n")

    @cached_property
    def _encoding(self) -> str:
        return decoding.detect(self.stream)


def _check_size(source: Source, limit: int) -> None:
    if source.size > limit:
        raise limits.too_large(source.size, limit)


@contextmanager
def opened(source: Source, options: Options) -> Iterator[OpenedFile]:
    if source.data is None and Path(source.name).is_dir():
        raise InputError("this folder holds no catalogue files", "该文件夹中没有编目文件")
    if source.data is None and not Path(source.name).exists():
        raise InputError("No such file or directory", "找不到该文件")
    _check_size(source, limits.FILE_SIZE)
    with source.open() as stream:
        yield OpenedFile(source, options, stream)
