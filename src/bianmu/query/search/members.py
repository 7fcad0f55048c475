"""Sorting records into their facets' values: for a write to store, and for a search to read."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from pyroaring import BitMap

from bianmu.model import pinyin
from bianmu.store import facets
from bianmu.store.database import has_first_format, setting
from bianmu.store.facets import Facet, Faceted, Members, Sets
from bianmu.store.rows import Db

_LONGEST_TITLE = 60  # longer ones rank alike
_MOST_REMEMBERED = 2
_remembered: dict[str, dict[str, Sets]] = {}  # by the catalogue's version, which never changes what it holds


def _dates(record: Faceted) -> Iterator[str]:
    """A segment counts under its programme's year, and under its own if it has one."""
    years = [year for year in (record.year, record.programme_year) if year is not None]
    if record.year is not None:
        yield f"{Facet.OWN_YEAR}={record.year}"
    if years:
        yield f"{Facet.WHEN}={years[0]}"
    for year in years:
        yield f"{Facet.YEAR}={year}"
        yield f"{Facet.DECADE}={year // 10 * 10}"


def _title_start(record: Faceted) -> str:
    """Enough of its place in the order to divide a catalogue into some hundreds of groups."""
    key = record.sort_title or pinyin.sort_key(record.title)
    first_word, _, _ = key.partition(" ")
    return first_word[:4]


def _lines(record: Faceted) -> list[str]:
    lines = record.facets.split("\n")
    lines.append(f"{Facet.AUDIENCE}={'internal' if record.hidden else 'public'}")
    lines.append(f"{Facet.DEPTH}={record.slug.count('/')}")
    lines.append(f"{Facet.TITLE_LENGTH}={min(len(record.title), _LONGEST_TITLE)}")
    if start := _title_start(record):
        lines.append(f"{Facet.TITLE_START}={start}")
    lines += _dates(record)
    lines += [f"{Facet.HOLDER}={holder}" for holder in record.holders if holder]
    return lines


def gathered(records: Iterable[Faceted]) -> dict[str, Sets]:
    """By facet and value, which of these records have it."""
    by_line: defaultdict[str, BitMap] = defaultdict(BitMap)
    for record in records:
        for line in _lines(record):
            by_line[line].add(record.id)
    by_facet: dict[str, Sets] = {facet: {} for facet in Facet}
    for line, members in by_line.items():
        facet, _, value = line.partition("=")
        by_facet[facet][value] = members
    return by_facet


def members_of(db: Db) -> Members:
    """Format 1 doesn't store them, so there they are worked out."""
    version = setting(db, "graph")
    known = _remembered.get(version)
    if known is None:
        known = gathered(facets.every_record(db)) if has_first_format(db) else {}
        if len(_remembered) >= _MOST_REMEMBERED:
            _remembered.clear()
        _remembered[version] = known
    return Members(db, known)
