"""An area by its code: what it is called, and what it lies in."""

from functools import cache
from typing import NamedTuple

from bianmu.model.datafiles import word_lists
from bianmu.model.namespaces import SKOS, VOCAB
from bianmu.model.profiles import shipped_ontology
from bianmu.values.areas.divisions import NOW, PROVINCE, divisions, rank

AREAS = VOCAB + "area"
CHINA = "CN"
# The CLDR has these too, though ISO 3166-1 assigns them to no country.
_UNASSIGNED = frozenset("AC CP CQ DG EA EU EZ IC QO TA UN XA XB XK ZZ".split())


class Area(NamedTuple):
    code: str
    zh: str
    en: str = ""
    broader: str = ""  # a code
    until: int | None = None  # the last year of a division that is no more


def area_iri(code: str) -> str:
    return f"{AREAS}/{code}"


def code_of(iri: str) -> str:
    """Empty for what is no area's IRI."""
    return iri.removeprefix(AREAS + "/") if iri.startswith(AREAS + "/") else ""


def own_code(iso_code: str) -> str:
    """Hong Kong is HK too, and has one concept."""
    return str(word_lists("areas")["also_in_iso"].get(iso_code, iso_code))


@cache
def country_names(locale: str) -> dict[str, str]:
    """By ISO 3166-1 code."""
    from babel import Locale  # slow to import

    territories = Locale.parse(locale).territories
    return {code: name for code, name in territories.items() if code.isalpha() and code not in _UNASSIGNED}


def subdivisions_matching(code: str) -> list[str]:
    """The concepts of GY/Z 199 for the same area."""
    return shipped_ontology().subjects(SKOS + "exactMatch", area_iri(code))


def _division(code: str) -> Area | None:
    table = divisions()
    if code not in table.by_code:
        return None
    division = table.by_code[code][-1]
    if table.code_now(division) != code:  # it has another code now
        return None
    if rank(code) == PROVINCE:
        labels = filter(None, map(shipped_ontology().label, subdivisions_matching(code)))
        return Area(code, division.name, next((label.en for label in labels), ""), CHINA)
    broader = table.home(table.parents(division)[-1])
    if rank(broader) >= rank(code):  # its prefecture has shrunk to a county
        broader = broader[:2] + "0000"
    return Area(code, division.name, "", broader, None if division.last == NOW else division.last)


@cache
def _known(code: str) -> Area | None:
    if code.isdigit():
        return _division(code)
    if former := word_lists("areas")["former"].get(code):
        return Area(code, former["zh"], former["en"])
    if code in country_names("zh") and own_code(code) == code:
        return Area(code, country_names("zh")[code], country_names("en")[code])
    return None


def find_area(code: str) -> Area | None:
    """By its own code. Any text may be tried."""
    is_like_a_code = code in divisions().by_code if code.isdigit() else len(code) == 2
    return _known(code) if is_like_a_code or code in word_lists("areas")["former"] else None


@cache
def lineage(code: str) -> tuple[Area, ...]:
    """An area that exists, and then each that it lies in."""
    area = _known(code)
    assert area
    return (area, *lineage(area.broader)) if area.broader else (area,)


def full_name(code: str) -> str:
    """Enough to tell it from its namesakes, as in 四川省绵阳市."""
    return "".join(area.zh for area in reversed(lineage(code)) if area.code != CHINA or code == CHINA)
