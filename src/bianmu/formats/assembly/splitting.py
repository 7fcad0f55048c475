"""The values in one written text, without the blanks around them."""

import re
from functools import cache

from bianmu.model.profile import Element, Profile
from bianmu.values.lists import masked

_BLANKS = " \t\n\r\x0b\x0c\x85\xa0\u2002\u2003\u2009\u200b\u2028\u2029\u202f\u3000\ufeff"
_LIST = re.compile(r"[；;、，|\n]|,(?!\d)")
# The spaces that separate, by an element's `split` rule. A range of Han characters is slow to compile, so that waits.
_SPACES = {
    "words": r"(?<![A-Za-z0-9.'&])\s+|\s+(?![A-Za-z0-9&\s])",  # but not inside Latin America
    "names": r"(?<=[\u3400-\u9fff]{2})\s+(?=[\u3400-\u9fff]{2})",  # but not inside 陈 岚
}


@cache
def _spaces(rule: str) -> re.Pattern[str]:
    return re.compile(_SPACES[rule])


def trim(text: str) -> str:
    return text.strip(_BLANKS)


def cut(text: str, separators: re.Pattern[str]) -> list[str]:
    """The trimmed pieces between the separators, empty ones too. Nothing in brackets or 《》 is cut."""
    if not separators.search(text):
        return [text]
    found = []
    start = 0
    for separator in separators.finditer(masked(text)):
        found.append(trim(text[start : separator.start()]))
        start = separator.end()
    return [*found, trim(text[start:])]


def pieces(profile: Profile, element: Element, text: str) -> list[str]:
    """The values in one written text: several, for elements whose standard writes them on one line."""
    if element.rules.split:
        spaces = _spaces(element.rules.split)
        parts = []
        for phrase in cut(text, _LIST):
            parts += cut(phrase, spaces)
    elif _lists_terms(profile, element, text):
        parts = cut(text, _LIST)
    else:
        return [text]
    return [part for part in map(trim, parts) if part] or [text]


def _lists_terms(profile: Profile, element: Element, text: str) -> bool:
    """Whether the text is several terms, and not one that has a comma in it."""
    if not (element.repeatable and element.kind.traits.listed and _LIST.search(text)):
        return False
    return not profile.vocabulary(element.vocabulary, element.term_list).find(text)
