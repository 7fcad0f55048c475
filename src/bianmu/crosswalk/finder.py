"""Finding a written target among the records of a conversion, as the linker would among a catalogue's."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from bianmu.formats.assembly.kinship import ancestry
from bianmu.graph.entailment import Entailments
from bianmu.graph.names import names, wanted
from bianmu.graph.resolver import ALL, Namesake, Resolver
from bianmu.graph.triples import Describer
from bianmu.model.namespaces import BM
from bianmu.model.profile import Profile
from bianmu.model.record import WrittenRecord
from bianmu.store.scratch import Index, Scratch
from bianmu.values.reading import frame_rate, read_values

_PART_OF = BM + "partOf"
_LONGEST_LINE = 8  # of families, each in the next


@cache
def plain_describer(profile: Profile) -> Describer:
    return Describer(profile, Entailments())


class Finder:
    """Records are known by their numbers. Add them all before asking for any."""

    def __init__(self, scratch: Scratch) -> None:
        self._names: Index[Namesake] = Index(scratch)
        self._records: Index[WrittenRecord] = Index(scratch)
        self._resolver = Resolver(self._namesakes, self._record)

    def add(self, numbers: Mapping[WrittenRecord, int]) -> None:
        keyed = []
        for record, number in numbers.items():
            namesake = Namesake(number, numbers.get(record.parent) if record.parent else None, None)
            keyed += [(key, namesake) for key in names(record)]
        self._names.add(keyed)
        self._records.add((str(number), _without_segments(record)) for record, number in numbers.items())

    def record(self, number: int) -> WrittenRecord | None:
        """With its ancestors, but without its segments."""
        return self._records.first(str(number))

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

    def outside_rate(self, record: WrittenRecord, number: int) -> float | None:
        """For a segment at the top of its file, the frame rate of the parent that it names."""
        for _ in range(_LONGEST_LINE):
            named = record.texts(record.profile.keys_for(_PART_OF)) if record.level.is_segment else []
            parent = self.find(number, _PART_OF, named[0]) if len(named) == 1 else None
            if parent is None:
                return None
            record, number = self._record(parent), parent
            if rate := frame_rate(record):
                return rate
            record = ancestry(record)[0]
        return None


def _without_segments(record: WrittenRecord) -> WrittenRecord:
    """Of its ancestors it keeps only what a frame rate or a further parent may come from."""
    return replace(record, segments=[], unknown=[], remarks=[], parent=_as_ancestor(record.parent))


def _as_ancestor(record: WrittenRecord | None) -> WrittenRecord | None:
    if record is None:
        return None
    elements = record.profile.elements
    values = [value for value in record.values if elements[value.key].property in (_PART_OF, BM + "tvSystem")]
    return WrittenRecord(record.profile, record.level, values, parent=_as_ancestor(record.parent))
