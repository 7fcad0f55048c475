"""A collection's restrictions on use, handed down to its members where the target has no level for it."""

from collections.abc import Iterable

from bianmu.crosswalk.batch import Batch
from bianmu.crosswalk.fates import Addition, Fate, Reason, Status
from bianmu.crosswalk.notes import add_note, is_restriction, line_for, together, unplaced_by_record
from bianmu.graph.names import names, wanted
from bianmu.model.namespaces import BM
from bianmu.model.record import WrittenRecord
from bianmu.store.scratch import Index, Scratch

_NAME_A_WHOLE = (BM + "partOf", BM + "partOfSeries", BM + "seriesTitle")
# A key says whose name it is. Any that fits will do, since it is safer to restrict too much than too little.
_OF_WHOLE = "w"
_OF_PART = "p"


def _named_by(record: WrittenRecord, properties: Iterable[str]) -> list[str]:
    texts = [text for iri in properties for text in record.texts(record.profile.keys_for(iri))]
    return [key for text in texts for key in wanted(text, False).keys]


def _collection_keys(collection: WrittenRecord) -> list[str]:
    parts = _named_by(collection, [BM + "hasPart"])
    return [_OF_WHOLE + key for key in names(collection)] + [_OF_PART + key for key in parts]


def _member_keys(source: WrittenRecord) -> list[str]:
    wholes = _named_by(source, _NAME_A_WHOLE) + (names(source.parent) if source.parent else [])
    return [_OF_WHOLE + key for key in wholes] + [_OF_PART + key for key in names(source)]


def _restrictions(batch: Batch) -> dict[WrittenRecord, list[Fate]]:
    """By collection, for those that were not converted."""
    found = {}
    for source, fates in unplaced_by_record(batch.account.values).items():
        if source.level.is_collection and source not in batch.converted:
            found[source] = list(filter(is_restriction, fates))
    return found


class Restrictions:
    """Take every batch through `gather`, then every one through `hand_down`, and then through `settle`."""

    def __init__(self, scratch: Scratch) -> None:
        self.exist = False
        self._lines: Index[tuple[int, list[Fate]]] = Index(scratch)  # a collection's number, and one line's values
        self._taken: Index[Addition] = Index(scratch)  # by the collection's number and the line

    def gather(self, batch: Batch) -> None:
        for collection, fates in _restrictions(batch).items():
            for run in together(fates):
                self.exist = True
                self._lines.add((key, (batch.numbers[collection], run)) for key in _collection_keys(collection))

    def hand_down(self, batch: Batch) -> None:
        for source, record in batch.converted.items():
            found: dict[tuple[int, str], list[Fate]] = {}
            for key in _member_keys(source):
                found |= {(number, line_for(run)): run for number, run in self._lines.get(key)}
            for (number, line), run in found.items():
                text = f"{line}（{run[0].record.title}）"
                if note := add_note(record, run[0], text):
                    batch.account.added.append(Addition(source, Reason.INHERITED, note, text))
                    self._taken.add([(f"{number} {line}", Addition(run[0].record, Reason.INHERITED, note, text))])

    def settle(self, batch: Batch) -> None:
        """Those that some member took are not lost."""
        for collection, fates in _restrictions(batch).items():
            for run in together(fates):
                taken = self._taken.first(f"{batch.numbers[collection]} {line_for(run)}")
                if taken is None:
                    continue
                for fate in run:
                    fate.revise(Status.NOTED, Reason.INHERITED, taken.target, taken.text)
