"""What a module must say to be a format. `registry.py` lists the ones that there are."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import BinaryIO, NamedTuple, Protocol

from bianmu.formats.assembly.draft import Placed
from bianmu.formats.opened import OpenedFile
from bianmu.formats.tabular.sheet import Sheet
from bianmu.model.profile import Profile
from bianmu.model.record import WrittenRecord


class Roots(Protocol):
    """Top-level records, each with its segments. They may be too many for memory, and each pass may give copies."""

    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[WrittenRecord]: ...


class Document(NamedTuple):
    """What is to be written to one file."""

    profile: Profile
    roots: Roots
    encoding: str = "utf-8"


@dataclass(frozen=True)
class Format:
    """A file format. To be read it gives `read` or `sheets`, and to be written it gives `write`.

    A whole format, in which each line is a title:

        def read(file: OpenedFile) -> Iterator[Placed]:
            profile = file.options.profile or builtin("nlc-video")
            for line, title in enumerate(file.text().splitlines(), 1):
                draft = Draft(profile, "", Origin(line=line))
                draft.put_labelled("题名", title, Location(line))
                yield draft.finish()

        TITLES = Format("titles", (".titles",), "text/plain", read=read)
    """

    name: str  # what `--format` takes
    suffixes: tuple[str, ...]  # in lower case, with the dot. A folder's files with any of them are read
    media_type: str = "application/octet-stream"
    sniff: Callable[[OpenedFile], bool] | None = None  # whether a file's content shows it to be in this format
    read: Callable[[OpenedFile], Iterable[Placed]] | None = None  # the records in file order, each from a `Draft`
    write: Callable[[Document, BinaryIO], None] | None = None
    # In place of `read`, a table gives its rows. Headers, mappings and levels then work as they do for CSV.
    sheets: Callable[[OpenedFile], list[Sheet]] | None = None
    binary: bool = False  # it is tried before any decoding, so its `sniff` may look only at bytes
    suffix_decides: bool = True  # false where a file with the suffix is often in another format
    mostly_other_things: bool = False  # in a folder, a file with the suffix is passed over unless it has records
    encodings: tuple[str, ...] = ("utf-8",)  # those that it can be written in

    @property
    def suffix(self) -> str:
        """The one that is written."""
        return self.suffixes[0]

    @property
    def is_readable(self) -> bool:
        return self.read is not None or self.sheets is not None
