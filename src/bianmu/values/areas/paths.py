"""From a place as it is written to the smallest known area that it is, or lies in. Nothing is guessed.

A place is read name by name. 四川省阿坝州汶川县映秀镇 has three *steps*, each inside the one before, and then
a rest that names no area. That leaves the place in the last area, unless the name was only borrowed, as in 南京路.
Within this module, None means that a name can't be read so, and a shorter one may be tried.
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from bianmu.model.datafiles import word_lists
from bianmu.model.folding import narrow
from bianmu.values.areas.area import CHINA, country_names, find_area, lineage, own_code
from bianmu.values.areas.divisions import COUNTY, PREFECTURE, PROVINCE, divisions, rank
from bianmu.values.areas.names import Meaning, Wording, ever_in, everyday, meanings, name_key

_LONGEST_NAME = 16
_LONGEST_PLACE = 200
_ISO_CODE = re.compile(r"(?P<country>[A-Z]{2,3})(?:-(?P<part>[A-Z0-9]{1,3}))?")
_WIDER_IN_BRACKETS = re.compile(r"(?P<place>[^()]+)\((?P<wider>[^()]+)\)")
_STRAY_SUFFIX = re.compile("^[省市县区]")  # as in 汶川市, or after a country's short name
_TOWNSHIP = re.compile("..+[镇乡村]|古[城镇]$")


class Placing(NamedTuple):
    code: str = ""  # empty if it is unresolved
    is_exact: bool = False  # the place is that area, and no part of it
    candidates: tuple[str, ...] = ()  # of one that is unresolved
    outside: tuple[str, ...] = ()  # of a path that contradicts itself: an area, and the one that it is not in


class _Step(NamedTuple):
    """A name at the start of a text."""

    key: str
    meanings: list[Meaning]
    rest: str
    is_first: bool = False


@cache
def _pattern(name: str) -> re.Pattern[str]:
    return re.compile(word_lists("areas")[name])


def _steps(key: str) -> Iterator[_Step]:
    """The longest first."""
    for length in range(min(len(key), _LONGEST_NAME), 1, -1):
        if found := meanings(key[:length]):
            yield _Step(key[:length], found, key[length:])


def _likeliest(step: _Step) -> list[Meaning]:
    """A present name before a former one, and a province's before a district's: 海南 is not 海南区."""
    found = [meaning for meaning in step.meanings if not meaning.is_former] or step.meanings
    found = [meaning for meaning in found if rank(meaning.code) <= PROVINCE] or found
    if step.key in word_lists("areas")["foremost"]:
        found = [meaning for meaning in found if rank(meaning.code) == PREFECTURE] or found
    return found


def _enclosing(found: list[Meaning]) -> Meaning | None:
    """The one that all the others lie in, as 长沙县 does in 长沙市."""
    for meaning in sorted(found, key=lambda one: one.wording):
        if all(meaning.code in (area.code for area in lineage(other.code)) for other in found):
            return meaning
    return None


def _is_inside(code: str, wider: str) -> bool:
    return code == wider or wider in ever_in(code)


def _may_hold(step: _Step, meaning: Meaning) -> bool:
    """Whether the words after a name, which name no area, are a place within it."""
    if not step.rest or _pattern("whole").match(step.rest):
        return True
    if _pattern("beyond").search(step.rest):
        return False
    if meaning.wording is Wording.FULL:
        return True
    if _pattern("elsewhere").match(step.rest) or step.key in word_lists("areas")["often_a_start"]:
        return False
    if _TOWNSHIP.match(step.rest):
        return True
    is_a_city = lineage(meaning.code)[0].zh.endswith("市")
    is_well_known = rank(meaning.code) < COUNTY or is_a_city or len(step.key) > 2
    return (is_well_known or not step.is_first) and step.key not in everyday()


def _contradicting(step: _Step, wider: str) -> str:
    """The area that a name plainly means, outside the one before it. Empty if it may be some unlisted place."""
    meaning = _enclosing(_likeliest(step)) or _likeliest(step)[0]
    if step.key in everyday() or meaning.is_former or meaning.wording is Wording.INNER:
        return ""
    if wider in word_lists("areas")["own_han_names"] and rank(meaning.code) > PROVINCE:
        return ""
    if meaning.wording is Wording.FULL:
        may_be_a_zone = step.key.endswith("区") and rank(wider) == COUNTY  # within a county, where none is listed
        return "" if may_be_a_zone else meaning.code
    is_plain = not step.rest or any(meanings(step.rest))
    return meaning.code if is_plain and rank(meaning.code) <= min(rank(wider) + 1, PREFECTURE) else ""


def _beside(after: _Step, meaning: Meaning) -> Placing | None:
    """What follows from a next name that is not inside the area."""
    if any(_is_inside(one.code, meaning.code) for one in after.meanings):
        return None
    if not after.rest and any(_is_inside(meaning.code, one.code) for one in after.meanings):  # the wider comes last
        return Placing(meaning.code, is_exact=meaning.wording is not Wording.INNER)
    other = _contradicting(after, meaning.code)
    if not other:
        return None
    is_a_list = rank(other) == rank(meaning.code) and after.meanings[0].wording is not Wording.FULL  # as 北京 上海 is
    return Placing() if is_a_list else Placing(candidates=(other, meaning.code), outside=(other, meaning.code))


def _further(step: _Step, meaning: Meaning) -> Placing | None:
    """Follow a path on from one meaning of its first name. None if the name can't be meant so."""
    rest = _STRAY_SUFFIX.sub("", step.rest) if meaning.wording is Wording.SHORT and rank(meaning.code) < COUNTY else ""
    following = list(_steps(step.rest)) or list(_steps(rest))
    for after in following:
        inside = [one for one in after.meanings if _is_inside(one.code, meaning.code)]
        if inside and (placing := _from_later(after._replace(meanings=inside), meaning)):
            return placing
    if following and (placing := _beside(following[0], meaning)):
        return placing
    if not _may_hold(step, meaning):
        return None
    is_all_of_it = not step.rest or bool(_pattern("whole").match(step.rest))
    return Placing(meaning.code, is_exact=is_all_of_it and meaning.wording is not Wording.INNER)


def _from_later(step: _Step, wider: Meaning) -> Placing | None:
    """A later name of a path. 吉林省吉林 is the city, and 北京北京 is still 北京."""
    narrower = [meaning for meaning in step.meanings if meaning.code != wider.code]
    if wider.code == CHINA and step.key in everyday():
        return None
    meaning = _enclosing(_likeliest(step._replace(meanings=narrower or step.meanings)))
    return _followed(step, meaning) if meaning else _settled_by_the_next(step)


def _followed(step: _Step, likeliest: Meaning) -> Placing | None:
    """A path that doesn't go on from a name's likeliest meaning may fit another, such as a former one."""
    placing = _further(step, likeliest)
    if placing and step.rest and placing.code in ("", likeliest.code):
        return _settled_by_the_next(step) or placing
    return placing


def _settled_by_the_next(step: _Step) -> Placing | None:
    """A name that fits several areas, where the next lies in just one of them."""
    placings = set()
    for meaning in step.meanings:
        placing = _further(step, meaning) if step.rest else None
        if placing and placing.code and placing.code != meaning.code:
            placings.add(placing)
    return placings.pop() if len(placings) == 1 else None


def _can_stand_first(step: _Step, meaning: Meaning) -> bool:
    is_former_county = meaning.is_former and rank(meaning.code) == COUNTY and meaning.wording is not Wording.FULL
    return step.key not in everyday() and not is_former_county


def _from_first(step: _Step) -> Placing | None:
    likeliest = _likeliest(step)
    meaning = _enclosing(likeliest)
    if meaning and _can_stand_first(step, meaning):
        return _followed(step, meaning)
    if placing := _settled_by_the_next(step):
        return placing
    if step.rest and all(one.wording is not Wording.FULL for one in likeliest):
        return None
    return Placing(candidates=tuple(sorted({one.code for one in likeliest})))


def _by_code(text: str) -> Placing | None:
    if text in divisions().by_code:
        return Placing(divisions().home(divisions().by_code[text][-1]), is_exact=True)
    if text in word_lists("areas")["former"]:
        return Placing(text, is_exact=True)
    written = _ISO_CODE.fullmatch(text)
    if not written or name_key(text) in everyday():
        return None
    from babel.core import get_global

    country, part = written.groups()
    if len(country) == 3:
        aliases = get_global("territory_aliases").get(country, [])
        country = aliases[0] if len(aliases) == 1 else ""
    if country not in country_names("zh"):
        return None
    if country == CHINA and part and find_area(part + "0000"):
        return Placing(part + "0000", is_exact=True)
    return Placing(own_code(country), is_exact=not part)


def _in_latin(text: str) -> Placing:
    """Whole names only, with the widest last: Chengdu, Sichuan, China."""
    if found := meanings(name_key(text)):
        code = found[0].code
        if name_key(text) in everyday():
            return Placing(candidates=(code,))
        return Placing(code, is_exact=found[0].wording is not Wording.INNER)
    inner, comma, wider = text.rpartition(",")
    outer = _in_latin(wider) if comma else Placing()
    if not outer.code:
        return Placing()
    within = _in_latin(inner)
    return within if within.code and _is_inside(within.code, outer.code) else Placing(outer.code)


def _in_chinese(text: str) -> Placing:
    key = name_key(text)
    for heading in word_lists("areas")["headings"]:
        key = key.replace(heading, "") if len(heading) > 1 else key  # as in 北京市市辖区东城区
    if _pattern("two_places").search(key):
        return Placing()
    for tried, step in enumerate(_steps(key)):
        placing = _from_first(step._replace(is_first=True))
        is_a_piece_of_a_name = tried and not any(_steps(step.rest))  # as 大兴 is of 大兴安岭
        if placing and not is_a_piece_of_a_name:
            return placing
    return Placing()


@lru_cache(maxsize=100_000)
def placed(text: str) -> Placing:
    if len(text) > _LONGEST_PLACE:
        return Placing()
    text = narrow(text).strip()
    if text.startswith("[") and text.endswith("]"):  # the cataloguer has supplied it
        text = text[1:-1]
    if text.isascii():
        return _by_code(text) or _in_latin(text)
    if bracketed := _WIDER_IN_BRACKETS.fullmatch(text):
        placing = _in_chinese(bracketed["wider"] + bracketed["place"])
        if placing.is_exact:
            return placing
    return _in_chinese(text)
