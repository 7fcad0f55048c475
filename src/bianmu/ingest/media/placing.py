"""From what a user names to a list of files, each with its records."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import NamedTuple

from bianmu.formats.sources import Source
from bianmu.ingest.media.matching import Match, Matcher
from bianmu.ingest.media.wants import is_unmade
from bianmu.ingest.sources.paths import is_gone, on_disk, source_path
from bianmu.ingest.sources.relocation import mover
from bianmu.media import files, made
from bianmu.media.files import Identity, shown
from bianmu.media.pairs import Pair, UnreadColumn, is_sheet, read_pairs
from bianmu.model.errors import InputError, within
from bianmu.model.text import Text, excerpt
from bianmu.store import media, resources
from bianmu.store.media import Attachment, StoredMedia
from bianmu.store.resources import Resource
from bianmu.store.rows import Db

_GONE = Text("it is gone, so its key frames or its copy can't be made", "文件已不存在，无法生成关键帧或浏览副本")
_OF_ADDRESS = Identity("", "")
_BY_SHEET = Text("by the sheet", "按表格")


@dataclass(eq=False)
class Arrival:
    """A file or an address that a run has met."""

    location: str
    path: Path | None  # None for an address
    identity: Identity = _OF_ADDRESS
    before: StoredMedia | None = None  # as it is attached already, perhaps at another place
    attachments: list[Attachment] = field(default_factory=list)
    records: list[Resource] = field(default_factory=list)  # empty if they stay as they are
    how: Text = _BY_SHEET

    @property
    def name(self) -> str:
        return shown(self.path) if self.path else self.location

    @property
    def is_as_before(self) -> bool:
        """A new time shows an edit, unless the file has moved: copying gives it one too."""
        if self.before is None:
            return False
        if self.before.location != self.location:
            return self.before.mark == self.identity.mark
        return self.before.version == self.identity.version


class Placing(NamedTuple):
    placed: list[Arrival]
    failures: list[InputError]
    unplaced: list[InputError]
    passed_over: list[str]
    unread_columns: list[str]


class Placer:
    def __init__(self, db: Db, folder: Path, advance: Callable[[], None]) -> None:
        self._db = db
        self._folder = folder
        self._advance = advance
        path_now = mover(db, folder)
        self._stored = {one.location if one.is_address else path_now(one.location): one for one in media.every(db)}
        self._by_mark: dict[str, list[str]] = defaultdict(list)
        for location, one in self._stored.items():
            self._by_mark[one.mark].append(location)
        self._placed: dict[str, Arrival] = {}
        self._result = Placing([], [], [], [], [])

    def _moved_from(self, mark: str) -> StoredMedia | None:
        gone = [location for location in self._by_mark[mark] if is_gone(location)]
        if len(gone) != 1:
            return None
        self._by_mark[mark].remove(gone[0])
        return self._stored.pop(gone[0])

    def _look_at(self, path: Path) -> Arrival:
        """Raises `InputError`."""
        self._advance()
        try:
            identity = files.identify(path)
        except (OSError, ValueError) as error:
            raise files.unreadable(path, error) from None
        location = source_path(Source(str(path)))
        if location in self._placed:
            return self._placed[location]
        return Arrival(location, path, identity, self._stored.get(location) or self._moved_from(identity.mark))

    def _take_pair(self, pair: Pair, matcher: Matcher) -> None:
        try:
            resource = matcher.of_cell(pair.record)
            if pair.path:
                placed = self._look_at(pair.path)
            else:
                placed = self._placed.get(pair.address) or Arrival(
                    pair.address, None, before=self._stored.get(pair.address)
                )
            attachment = Attachment(resource.id, pair.offset)
            if resource in placed.records and attachment not in placed.attachments:
                raise InputError(
                    "an earlier row gives this pair another offset", "前面某行已为同一文件和记录给出不同的偏移"
                )
        except InputError as error:
            self._result.unplaced.append(within(pair.place, error))
            return
        if resource not in placed.records:
            placed.records.append(resource)
            placed.attachments = sorted([*placed.attachments, attachment])
        self._placed[placed.location] = placed

    def _owner(self, attachment: Attachment) -> str | None:
        """The slug that its record has now, unless it is gone."""
        resource = resources.get(self._db, attachment.resource)
        return resource.slug if resource.source is not None else resources.heir(self._db, resource.id)

    def _held(self, placed: Arrival) -> list[Attachment]:
        """What it is attached to already, unless all those records are gone."""
        attachments = media.attachments(self._db, placed.before.token) if placed.before else []
        return attachments if any(map(self._owner, attachments)) else []

    def _attached_names(self) -> dict[tuple[int, str], str]:
        """By record and file name, where the file is that it has under that name already."""
        locations = {one.token: location for location, one in self._stored.items() if not one.is_address}
        owned = [one for one in media.owned(self._db) if one.token in locations]
        return {
            (one.resource, files.folded(PurePath(locations[one.token]).name)): locations[one.token] for one in owned
        }

    def _take_matches(self, matched: Sequence[tuple[Arrival, Match]]) -> None:
        """Files of one name, in several folders, can't all be one record's. Its export's path may tell which is."""
        rivals = defaultdict(list)
        for placed, match in matched:
            rivals[match.resource.id, files.folded(PurePath(placed.name).name)].append((placed, match))
        attached = self._attached_names() if rivals else {}
        for key, alike in rivals.items():
            for placed, match in alike:
                as_close = [one for one, its in alike if one is not placed and its.closeness >= match.closeness]
                others = [one.name for one in as_close if one.identity.mark != placed.identity.mark]
                if key in attached and not is_gone(attached[key]) and attached[key] != placed.location:
                    others.insert(0, attached[key])
                if others:
                    self._result.unplaced.append(within(placed.name, _has_rival(match.resource, others[0])))
                    continue
                placed.records, placed.how = [match.resource], match.how
                placed.attachments = [Attachment(match.resource.id, matched=match.path)]
                self._placed[placed.location] = placed

    def _arrivals(self, paths: Iterable[Path]) -> list[Arrival]:
        arrivals = []
        for path in paths:
            try:
                arrivals.append(self._look_at(path))
            except InputError as error:
                self._result.failures.append(error)
        return [one for one in arrivals if one.location not in self._placed]

    def _take_files(self, paths: Iterable[Path], *, by_stored_names: bool = False) -> None:
        """A file keeps its records, unless it had them by its name, and that now finds another."""
        names = {}
        for placed in self._arrivals(paths):
            assert placed.path
            placed.attachments = self._held(placed)
            earlier = placed.attachments[0].matched if placed.attachments else None
            if placed.attachments:
                self._placed[placed.location] = placed
            if earlier != "":
                names[placed] = earlier if earlier and by_stored_names else shown(placed.path.absolute())
        matcher = Matcher(self._db, names.values())
        matched = []
        for placed, name in names.items():
            try:
                match = matcher.of_file(name)
            except InputError as error:
                if not placed.attachments:
                    self._result.unplaced.append(within(placed.name, error))
                continue
            if match.resource.slug not in map(self._owner, placed.attachments):
                matched.append((placed, match))
        self._take_matches(matched)

    def place(self, paths: Sequence[Path]) -> Placing:
        """Sheets have the first word."""
        rows = [row for path in paths if is_sheet(path) for row in read_pairs(path)]
        pairs = [_as_on_disk(row) for row in rows if isinstance(row, Pair)]
        self._result.failures.extend(row for row in rows if isinstance(row, InputError))
        matcher = Matcher(self._db, [pair.record for pair in pairs])
        for pair in pairs:
            self._take_pair(pair, matcher)
        found = files.find_media([path for path in paths if not is_sheet(path)], self._folder / made.FOLDER)
        in_sheets = {os.path.realpath(pair.path) for pair in pairs if pair.path and "\0" not in str(pair.path)}
        self._take_files(path for path in found.files if os.path.realpath(path) not in in_sheets)
        failures = found.failures + self._result.failures
        unread = [row.header for row in rows if isinstance(row, UnreadColumn)]
        return Placing(list(self._placed.values()), failures, self._result.unplaced, found.passed_over, unread)

    def place_attached(self) -> Placing:
        """All the files that are attached, and are still there."""
        here = []
        for location, one in self._stored.items():
            if one.is_address:
                continue
            if not is_gone(location):
                here.append(location)
            elif is_unmade(self._db, self._folder, one):
                self._result.failures.append(within(location, InputError(*_GONE)))
        self._take_files(map(on_disk, here), by_stored_names=True)
        return self._result._replace(placed=list(self._placed.values()))


def _as_on_disk(pair: Pair) -> Pair:
    """A name's bytes may be GB18030, whatever the locale."""
    if pair.path is None:
        return pair
    return pair._replace(path=on_disk(str(Path(*map(shown, pair.path.parts)))))


def _has_rival(resource: Resource, other: str) -> InputError:
    title = excerpt(resource.title, 30)
    return InputError(
        f"{other} has the same name, and matches {title} (resource/{resource.slug}) too. "
        "If it is attached wrongly, remove it",
        f"{other} 与之同名，也匹配到 {title}（resource/{resource.slug}）。如该文件挂接有误，请用 remove 解除",
    )
