"""The areas whose names are like a text. They are only ever suggested."""

from functools import cache

from bianmu.model.datafiles import word_lists
from bianmu.values.areas.area import Area, country_names, find_area
from bianmu.values.areas.divisions import divisions, rank
from bianmu.values.areas.names import name_key

_LIKE_NAME = 60  # of 100


@cache
def all_areas() -> list[Area]:
    """The widest first."""
    codes = [*country_names("zh"), *word_lists("areas")["former"], *sorted(divisions().by_code, key=rank)]
    return list(filter(None, map(find_area, codes)))


@cache
def _names() -> tuple[list[str], list[str]]:
    named = [
        (name_key(name), area.code) for area in all_areas() if not area.until for name in (area.zh, area.en) if name
    ]
    return [name for name, _ in named], [code for _, code in named]


def like_areas(text: str, most: int) -> tuple[str, ...]:
    """Their codes: those whose names begin so, and then the likest."""
    from rapidfuzz import fuzz, process  # slow to import

    names, codes = _names()
    key = name_key(text)
    begun = [code for name, code in zip(names, codes, strict=True) if key and name.startswith(key)]
    like = process.extract(key, names, scorer=fuzz.ratio, limit=most, score_cutoff=_LIKE_NAME)
    return tuple(dict.fromkeys([*begun, *(codes[place] for _, _, place in like)]))[:most]
