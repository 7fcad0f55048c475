"""Finding a written target among the records of a conversion, as the linker would among a catalogue's."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from bianmu.formats.assembly.kinship import ancestry
from bianmu.graph.entailment import Entailments
from bianmu.graph.names import names, wanted
from bianmu.graph.resolver import ALL, Namesake, Resolver
from bianmu.graph.triples import Describer
from bianmu.model.profile import Profile
from bianmu.model.record import WrittenRecord
from bianmu.store.scratch import Index, Scratch
from bianmu.values.reading import read_values


class _Kept(NamedTuple):
    record: WrittenRecord
    top: int


def _kept(record: WrittenRecord, numbers: Mapping[WrittenRecord, int]) -> _Kept:
    alone = replace(record, segments=[], parent=None, unknown=[], remarks=[])
    return _Kept(alone, numbers[ancestry(record)[0]])


@cache
def plain_describer(profile: Profile) -> Describer:
    return Describer(profile, Entailments())


class Finder:
    """Records are known by their numbers. Add them all before asking for any."""

    def __init__(self, scratch: Scratch) -> None:
        self._names: Index[Namesake] = Index(scratch)
        self._records: Index[_Kept] = Index(scratch)
        self._resolver = Resolver(self._namesakes, self._record)

    def add(self, numbers: Mapping[WrittenRecord, int]) -> None:
        keyed = []
        for record, number in numbers.items():
            namesake = Namesake(number, numbers.get(record.parent) if record.parent else None, None)
            keyed += [(key, namesake) for key in names(record)]
        self._names.add(keyed)
        self._records.add((str(number), _kept(record, numbers)) for record, number in numbers.items())

    def record(self, number: int) -> WrittenRecord | None:
        """Without its parent and its segments."""
        kept = self._records.first(str(number))
        return kept.record if kept else None

    def top_of(self, number: int) -> int:
        """The record at the top of its family, as that was added."""
        kept = self._records.first(str(number))
        return kept.top if kept else number

    def _record(self, number: int) -> WrittenRecord:
        record = self.record(number)
        assert record
        return record

    def _with_year(self, namesake: Namesake) -> Namesake:
        record = self._record(namesake.id)
        return namesake._replace(year=plain_describer(record.profile).year(read_values(record)))

    def _namesakes(self, key: str, limit: int) -> list[Namesake]:
        found = self._names.get(key, limit)
        return list(map(self._with_year, found) if limit == ALL else found)

    def candidates(self, asking: int, edge: str, text: str, *, collection: bool = False) -> list[int]:
        return self._resolver.candidates(asking, edge, wanted(text, collection))

    def find(self, asking: int, edge: str, text: str) -> int | None:
        """None if no other record has that name, or if several have."""
        found = self.candidates(asking, edge, text)
        return found[0] if len(found) == 1 else None
