"""Format 1 stored a finding's detail as two finished sentences. This finds the phrase that they were made from."""

import re
from functools import cache, lru_cache

from bianmu.model.phrases import Argument, Detail, Phrase
from bianmu.model.text import Text


@cache
def _pattern(wording: str) -> re.Pattern[str]:
    return re.compile(re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.*)", re.escape(wording)), re.DOTALL)


@lru_cache(maxsize=4096)
def recognise(sentence: Text) -> Detail:
    """One that no phrase fits is kept as it stands."""
    most_specific_first = sorted(Phrase, key=lambda phrase: -len(re.sub(r"\{\w+\}", "", phrase.wording.en)))
    for phrase in most_specific_first:
        english = _pattern(phrase.wording.en).fullmatch(sentence.en)
        chinese = _pattern(phrase.wording.zh).fullmatch(sentence.zh)
        if not english or not chinese:
            continue
        arguments: dict[str, Argument] = {}
        for name, text in english.groupdict().items():
            arguments[name] = text if text == chinese[name] else Text(text, chinese[name])
        return phrase.fill(**arguments)
    return Phrase.VERBATIM.fill(text=sentence)
