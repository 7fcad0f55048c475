"""The names of countries and regions, in Chinese and English."""

from functools import cache

from bianmu.model.datafiles import word_lists
from bianmu.model.folding import label_key


@cache
def _names() -> frozenset[str]:
    from babel import Locale  # slow to import, and few files need it

    names = list(word_lists("names")["countries"])
    for locale in ("zh", "zh_Hant", "en"):
        names += [name for code, name in Locale.parse(locale).territories.items() if code.isalpha()]
    return frozenset(map(label_key, names))


def is_country(text: str) -> bool:
    return label_key(text) in _names()
