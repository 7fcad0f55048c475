"""`attach`. The slow work is done outside the catalogue's lock, and all of it is kept, so a run can be stopped.

Files are placed and probed. A rehearsal then shows which frames the records want. Once those are made, one write
stores it all. Viewing copies come last, since they take longest and nothing stored depends on them.
"""

import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from bianmu.formats.sources import Source, expand
from bianmu.ingest.derive.pipeline import Progress, no_progress
from bianmu.ingest.derive.workers import INLINE
from bianmu.ingest.media.placing import Arrival, Placer, Placing
from bianmu.ingest.media.sidecars import CaptionReader
from bianmu.ingest.media.wants import Wants, wants_of
from bianmu.ingest.sources.paths import source_path
from bianmu.ingest.targets import media_named, named
from bianmu.ingest.write.transaction import Transaction, rehearsal, transaction
from bianmu.media import clock, jobs
from bianmu.media.facts import Facts
from bianmu.media.made import Made
from bianmu.media.workers import Task, Workers, media_workers
from bianmu.model.errors import InputError, within
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.text import Text
from bianmu.store import database, media, resources, screenings
from bianmu.store.history import Action
from bianmu.store.media import Item, StoredMedia
from bianmu.store.rows import Db
from bianmu.store.sources import Scope
from bianmu.values.timecode import clock_text

Meter = Callable[[int, Text], AbstractContextManager[Progress]]  # takes how many files a stage has, and what it counts
_FRAMES_A_TASK = 100
_FOUND = Text("files found", "个文件已找到")
_READ = Text("files read", "个文件已读取")
_FRAMES = Text("key frames", "个关键帧")
_COPIES = Text("viewing copies", "个浏览副本")


class Attach(NamedTuple):
    """What a user asks. With no paths, all that is attached is brought up to date."""

    paths: Sequence[Path]
    public: bool | None = None  # None leaves a file as it is, and a new or changed one internal
    copies: bool = True
    jobs: int = 1


@dataclass
class Outcome:
    """What was done."""

    placing: Placing
    failures: list[InputError]
    given: list[Arrival] = field(default_factory=list)  # those whose records are new or different
    notices: list[Detail] = field(default_factory=list)
    added: int = 0
    changed: int = 0
    unchanged: int = 0
    public: int = 0
    with_captions: int = 0
    frames: int = 0
    copies: int = 0
    findings: int = 0


class _Run:
    def __init__(self, folder: Path, asked: Attach, placing: Placing, workers: Workers, meter: Meter) -> None:
        self._folder = folder
        self._asked = asked
        self._workers = workers
        self._meter = meter
        self._named = {source_path(Source(str(path))) for path in expand(asked.paths)}
        self._withheld_marks: set[str] = set()
        self._items: dict[Arrival, Item] = {}
        self.done = Outcome(placing, list(placing.failures))
        self._captions = CaptionReader(self.done.failures)

    def _results(
        self, tasks: Sequence[Task[Arrival]], counted: Text, size: Callable[[Any], int] = lambda _: 1
    ) -> Iterator[tuple[Arrival, Any]]:
        """Of the tasks that succeed."""
        with self._meter(len(tasks), counted) as advance:
            failed = set()
            for placed, result in self._workers.run(tasks):
                if not isinstance(result, InputError):
                    advance(1, size(result))
                    yield placed, result
                    continue
                advance(1, 0)
                if placed not in failed:
                    failed.add(placed)
                    self.done.failures.append(within(placed.name, result))

    def _known_facts(self, placed: Arrival) -> Facts | None:
        made = Made.of(self._folder, placed.identity.version)
        if placed.before and placed.is_as_before:
            made.take_over(Made.of(self._folder, placed.before.version))
            return Facts.decoded(placed.before.facts)
        with suppress(OSError, ValueError, TypeError):
            return Facts.decoded(made.facts.read_text("utf-8"))
        return None

    def _is_withheld(self, placed: Arrival) -> bool:
        """A withheld file stays so, and a new copy of one is too, unless it is named with `--public`."""
        if self._asked.public and placed.location in self._named:
            return False
        if placed.before:
            return bool(placed.before.withheld)
        return placed.identity.mark in self._withheld_marks

    def _item(self, db: Db, placed: Arrival, facts: Facts | None) -> Item:
        before = placed.before
        token = before.token if before else secrets.token_hex(10)
        is_matched_anew = bool(placed.records and placed.attachments[0].matched)
        stays_public = bool(before and before.public and placed.is_as_before and not is_matched_anew)
        is_public = stays_public if self._asked.public is None else self._asked.public
        stored = StoredMedia(token, placed.location, is_public, *placed.identity, withheld=self._is_withheld(placed))
        if placed.path is None or facts is None:
            return Item(stored, placed.attachments)
        tracks = self._captions.tracks(placed.path, facts, media.captions(db, token))
        return Item(stored._replace(facts=facts.encoded()), placed.attachments, tracks)

    def _fits(self, placed: Arrival, facts: Facts) -> bool:
        for offset in filter(None, (attachment.offset for attachment in placed.attachments)):
            if (clock.offset_seconds(offset, facts.rate) or 0) >= facts.seconds:
                length = clock_text(facts.seconds)
                error = InputError(
                    f"the offset {offset} is past its end, at {length}", f"偏移 {offset} 超出了文件的长度 {length}"
                )
                self.done.failures.append(within(placed.name, error))
                return False
        return True

    def describe(self) -> None:
        """Work out what is to be stored of each file."""
        placed = self.done.placing.placed
        facts = {one: known for one in placed if one.path and (known := self._known_facts(one))}
        unknown = [one for one in placed if one.path and one not in facts]
        tasks = [Task(one, jobs.probe, (one.path, Made.of(self._folder, one.identity.version))) for one in unknown]
        facts.update(self._results(tasks, _READ))
        with database.reading(self._folder) as db:
            self._withheld_marks = media.withheld_marks(db)
            readable = [one for one in placed if one.path is None or (one in facts and self._fits(one, facts[one]))]
            self._items = {one: self._item(db, one, facts.get(one)) for one in readable}

    def _tell_of(self, write: Transaction, placed: Arrival, before: Item | None) -> None:
        tell, now = write.changes.tell, self._items[placed].media
        if now.facts and not placed.is_as_before and (facts := Facts.decoded(now.facts)).is_cut_short:
            tell(Phrase.MEDIA_CUT_SHORT.fill(file=placed.name, length=clock_text(facts.seconds)))
        if before is None:
            return
        if before.media.location != now.location:
            tell(Phrase.MEDIA_MOVED.fill(file=placed.name, old=before.media.location))
        if before.media.public and not now.public and self._asked.public is None:
            tell(Phrase.MEDIA_CHANGED.fill(file=placed.name))
        for resource in sorted(
            {one.resource for one in before.attachments} - {one.resource for one in placed.attachments}
        ):
            tell(Phrase.MEDIA_UNPAIRED.fill(file=placed.name, slug=resources.slug_of(write.db, resource)))

    def _put_items(self, write: Transaction) -> dict[Arrival, Item | None]:
        """Gives what each replaced, for those that differ."""
        replaced = {}
        for placed, item in self._items.items():
            before = media.item(write.db, item.media.token)
            if before != item:
                write.begin()
                media.replace(write.changes.journal, item.media.token, item)
                self._tell_of(write, placed, before)
                replaced[placed] = before
            if self._asked.public and item.media.withheld:
                write.changes.tell(Phrase.MEDIA_STAYS_WITHHELD.fill(file=placed.name))
            if self._asked.public and media.is_kept_back(write.db, item.media.token):  # it is to be judged afresh
                media.set_kept_back(write.db, item.media.token, "")
                write.begin()
                write.changes.media.add(item.media.token)
        return replaced

    def rehearse(self) -> dict[Arrival, Wants]:
        with rehearsal(self._folder, INLINE, no_progress) as write:
            self._put_items(write)
            write.finish()
            return {one: wants_of(write.db, self._folder, item.media) for one, item in self._items.items() if one.path}

    def make_frames(self, wanted: dict[Arrival, Wants]) -> None:
        tasks = []
        for placed, wants in wanted.items():
            missing = wants.missing_frames
            for first in range(0, len(missing), _FRAMES_A_TASK):
                arguments = (
                    placed.path,
                    Facts.decoded(wants.media.facts),
                    missing[first : first + _FRAMES_A_TASK],
                    wants.made,
                )
                tasks.append(Task(placed, jobs.make_frames, arguments))
        self.done.frames = sum(count for _, count in self._results(tasks, _FRAMES, size=int))

    def _count(self, write: Transaction, replaced: dict[Arrival, Item | None]) -> None:
        done = self.done
        done.added = sum(before is None for before in replaced.values())
        done.changed = len(replaced) - done.added
        done.unchanged = len(self._items) - len(replaced)
        done.given = [one for one, before in replaced.items() if not before or before.attachments != one.attachments]
        uses = [screenings.uses_of(write.db, item.media.token) for item in self._items.values()]
        done.public = sum(any(use.public for use in its) for its in uses)
        done.with_captions = sum(bool(item.captions) for item in self._items.values())
        done.findings = sum(len(one.remarks) for one in screenings.remarked(write.db, Scope.EVERY))
        done.notices = write.changes.notices

    def _make_the_rest_internal(self, write: Transaction) -> None:
        """Those that were named and can't be read now, since their frames and copies are still served."""
        paths = self._asked.paths
        meant = [one for path in paths for one in media_named(write.db, str(path))] if paths else media.every(write.db)
        still_public = {one.token for one in meant if one.public}
        for token in sorted(still_public):
            media.make_internal(write.changes.journal, token)
        if still_public:
            write.changes.tell(Phrase.MEDIA_WITHHELD.fill(count=len(still_public)))

    def store(self, wanted: dict[Arrival, Wants]) -> None:
        with transaction(self._folder, Action.ATTACH, named(self._asked.paths)) as write:
            replaced = self._put_items(write)
            if self._asked.public is False:
                self._make_the_rest_internal(write)
            new_frames = {}
            for placed, wants in wanted.items():
                version, on_disk = wants.media.version, wants.made.frames()
                if placed in replaced or on_disk != media.made_frames(write.db, version):
                    new_frames[version] = on_disk
            for version, numbers in new_frames.items():
                write.begin()
                media.set_made_frames(write.db, version, numbers)
                write.changes.media.update(file.token for file in media.of_version(write.db, version))
            write.finish()
            self._count(write, replaced)
            write.clear_unused_media()
            write.commit()

    def make_copies(self, wanted: dict[Arrival, Wants]) -> None:
        lacking = {wants.made: (placed, wants) for placed, wants in wanted.items() if wants.lacks_copy}
        tasks = [
            Task(placed, jobs.make_copy, (placed.path, Facts.decoded(wants.media.facts), wants.made))
            for placed, wants in lacking.values()
        ]
        self.done.copies = len(list(self._results(tasks, _COPIES)))


def attach(folder: Path, asked: Attach, meter: Meter) -> Outcome:
    with media_workers(asked.jobs) as workers:
        with database.reading(folder) as db, meter(0, _FOUND) as advance:
            database.check_writable(folder)
            placer = Placer(db, folder, lambda: advance(0, 1))
            placing = placer.place(expand(asked.paths)) if asked.paths else placer.place_attached()
        run = _Run(folder, asked, placing, workers, meter)
        run.describe()
        wanted = run.rehearse()
        run.make_frames(wanted)
        run.store(wanted)
        if asked.copies:
            run.make_copies(wanted)
        return run.done
