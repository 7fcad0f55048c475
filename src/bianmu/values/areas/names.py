"""Every name that may mean an area, in the folded form that places are looked up in."""

import re
from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from bianmu.model.datafiles import word_lists
from bianmu.model.folding import narrow, simplified
from bianmu.values.areas.area import country_names, lineage, own_code
from bianmu.values.areas.divisions import NOW, PROVINCE, Division, divisions, rank

_NOT_PART_OF_A_NAME = re.compile(r"[\s\-–—_/\\>·・.,:()]+")


class Wording(IntEnum):
    """The surest first."""

    FULL = 0
    SHORT = 1
    INNER = 2  # the name of a place within the area


class Meaning(NamedTuple):
    code: str
    wording: Wording
    is_former: bool = False


def name_key(text: str) -> str:
    return _NOT_PART_OF_A_NAME.sub("", simplified(narrow(text)).casefold())


@cache
def everyday() -> frozenset[str]:
    return frozenset(map(name_key, word_lists("areas")["everyday"].split()))


def _loose_names(division: Division) -> list[str]:
    """With a suffix, though not the official one: 阿坝州, 北川县, 广西省."""
    _, autonomous, kind = division.name.partition("自治")
    suffixes = [autonomous + kind, kind] if autonomous else []
    if kind == "区":
        suffixes.append("省")
    return [division.stem + suffix for suffix in suffixes]


@cache
def _listed_names() -> dict[str, list[Meaning]]:
    """Those from the word lists, in any language."""
    words = word_lists("areas")
    found = defaultdict(list)
    for code, names in words["names"].items():
        for name in names:
            found[name_key(name)].append(Meaning(code, Wording.SHORT))
    for code, names in words["former"].items():
        for name in names.values():
            found[name_key(name)].append(Meaning(code, Wording.SHORT))
    for code, names in words["lie_in"].items():
        for name in names:
            found[name_key(name)].append(Meaning(code, Wording.INNER))
    return found


@cache
def _countries(locale: str) -> dict[str, Meaning]:
    """They count as short, since streets and seas are called after them too."""
    return {name_key(name): Meaning(own_code(code), Wording.SHORT) for code, name in country_names(locale).items()}


@cache
def _by_full_name() -> dict[str, list[Division]]:
    found = defaultdict(list)
    for division in divisions().all:
        for name in {simplified(division.name), *_loose_names(division)}:
            found[name].append(division)
    return found


def _division_meanings(named: list[Division], wording: Wording) -> Iterator[Meaning]:
    for division in named:
        code = divisions().code_now(division)
        yield Meaning(code or divisions().home(division), wording if code else Wording.INNER, division.last != NOW)


@cache
def _english_provinces() -> dict[str, Meaning]:
    provinces = [lineage(code)[0] for code in divisions().by_code if rank(code) == PROVINCE]
    return {name_key(province.en): Meaning(province.code, Wording.SHORT) for province in provinces}


def meanings(key: str) -> list[Meaning]:
    found = list(_listed_names().get(key, ()))
    if key.isascii():
        tables = [_countries("en"), _english_provinces()]
    else:
        tables = [_countries("zh"), _countries("zh_Hant")]
        found += _division_meanings(_by_full_name().get(key, []), Wording.FULL)
        short = [division for division in divisions().by_stem.get(key, ()) if simplified(division.name) != key]
        found += _division_meanings(short, Wording.SHORT)
    found += [table[key] for table in tables if key in table][:1]
    return list(dict.fromkeys(found))


@cache
def ever_in(code: str) -> frozenset[str]:
    """The codes of all that an area lies in or once did, as 重庆市 did in 四川省."""
    found = {area.code for area in lineage(code)[1:]}
    own = {code, *found}
    found.update(wider for wider, codes in word_lists("areas")["written_under"].items() if not own.isdisjoint(codes))
    table = divisions()
    stems = {division.stem for division in table.by_code.get(code, ())}
    for division in (one for stem in stems for one in table.by_stem[stem] if table.code_now(one) == code):
        for parent in table.parents(division):
            found.update(map(table.home, (parent, *table.parents(parent))))
    return frozenset(found - {code})
