"""What a collection says of rights, handed down to its members where the target has no level for it."""

from collections.abc import Iterator
from functools import lru_cache

from bianmu.crosswalk.batch import Batch
from bianmu.crosswalk.fates import Addition, Fate, Reason, Status
from bianmu.crosswalk.finder import Finder
from bianmu.crosswalk.notes import add_note, is_about_rights, line_for, together, unplaced_by_record
from bianmu.model.namespaces import BM
from bianmu.model.record import WrittenRecord
from bianmu.store.scratch import Index, Scratch

_PART_OF = BM + "partOf"
_HAS_PART = BM + "hasPart"
_NAME_A_WHOLE = (_PART_OF, BM + "partOfSeries", BM + "seriesTitle")


def _texts(record: WrittenRecord, iri: str) -> list[str]:
    return record.texts(record.profile.keys_for(iri))


def _rights_lines(batch: Batch) -> Iterator[tuple[int, list[Fate]]]:
    """Of the collections that were not converted: a collection's number, with the values of one line."""
    for source, fates in unplaced_by_record(batch.account.values).items():
        if source.level.is_collection and source not in batch.converted:
            for run in together(list(filter(is_about_rights, fates))):
                yield batch.numbers[source], run


class Restrictions:
    """Take every batch through `gather`, then every one through `hand_down`, and then through `settle`."""

    def __init__(self, finder: Finder, scratch: Scratch) -> None:
        self.exist = False
        self._finder = finder
        self._lines: Index[list[Fate]] = Index(scratch)  # by the collection's number
        self._listed_in: Index[int] = Index(scratch)  # by a record's number, the collections that name it as a part
        self._taken: Index[Addition] = Index(scratch)  # by the collection's number and the line
        self._lines_of = lru_cache(maxsize=1000)(lambda number: list(self._lines.get(str(number))))

    def gather(self, batch: Batch) -> None:
        for number, run in _rights_lines(batch):
            self.exist = True
            self._lines.add([(str(number), run)])
        for source, number in batch.numbers.items():
            for text in _texts(source, _HAS_PART) if source.level.is_collection else ():
                self._listed_in.add((str(part), number) for part in self._finder.candidates(number, _HAS_PART, text))

    def _wholes(self, number: int) -> Iterator[int]:
        """The records that one is said to be part of. Where a name fits several, each may be meant."""
        yield from self._listed_in.get(str(number))
        record = self._finder.record(number)
        assert record
        for text in (text for iri in _NAME_A_WHOLE for text in _texts(record, iri)):
            collections = self._finder.candidates(number, _PART_OF, text, collection=True)
            yield from collections or self._finder.candidates(number, _PART_OF, text)

    def _all_wholes(self, number: int) -> list[int]:
        """At any remove, the nearest first. The top of its own family counts too."""
        found = list(dict.fromkeys([number, self._finder.top_of(number)]))
        for one in found:
            found += [whole for whole in dict.fromkeys(self._wholes(one)) if whole not in found]
        return found[1:]

    def hand_down(self, batch: Batch) -> None:
        """To each record that is not inside another. The note says whose rights they are."""
        for source, record in batch.converted.items():
            for collection in [] if record.parent else self._all_wholes(batch.numbers[source]):
                for run in self._lines_of(collection):
                    self._add(batch, source, collection, run)

    def _add(self, batch: Batch, member: WrittenRecord, collection: int, run: list[Fate]) -> None:
        whole = run[0].record
        text = f"{whole.level.name.zh}《{whole.title}》的{line_for(run)}"
        note = add_note(batch.converted[member], run[0], text)
        if note is None:
            return
        batch.account.added.append(Addition(member, Reason.INHERITED, note, text))
        key = f"{collection} {line_for(run)}"
        if self._taken.first(key) is None:
            self._taken.add([(key, Addition(whole, Reason.INHERITED, note, text))])

    def settle(self, batch: Batch) -> None:
        """Those that some member took are not lost."""
        for number, run in list(_rights_lines(batch)):
            if taken := self._taken.first(f"{number} {line_for(run)}"):
                for fate in run:
                    fate.revise(Status.NOTED, Reason.INHERITED, taken.target, taken.text)
