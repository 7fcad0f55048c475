"""Chinese text in pinyin without tones, for finding and sorting. ü is written u."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import chain, islice, product
from math import prod

from bianmu.model.folding import CharacterTable, narrow, simplified

Spelling = tuple[str, ...]  # a syllable for each character

_HAN_RUN = re.compile("([〇\u3400-\u9fff\U00020000-\U0003ffff]+)")
_NOT_A_LETTER = re.compile(r"[\W_]+")
_NUMBER = re.compile("[0-9]+")
_DIGITS = 8
_MOST_SPELLINGS = 12  # past which readings are changed one at a time, and not in every combination
_LONGEST_WORD = 4  # characters; longer sayings are read by their parts
_LONGEST_SYLLABLE = 6
_MOST_DIVISIONS = 8


@lru_cache(maxsize=4096)
def toneless(text: str) -> str:
    """ü is often typed as v."""
    letters = (letter for letter in unicodedata.normalize("NFD", text) if not unicodedata.combining(letter))
    return "".join(letters).replace("lv", "lu").replace("nv", "nu")


@cache
def _readings(character: str) -> tuple[str, ...]:
    """All that the dictionary has, the commonest first. A character that it lacks stands for itself."""
    from pypinyin.constants import PINYIN_DICT  # slow to import

    listed = PINYIN_DICT.get(ord(character), character)
    return tuple(dict.fromkeys(map(toneless, listed.split(","))))


def _listed_words() -> dict[str, list[list[str]]]:
    """For each word, each of its characters' readings there."""
    from pypinyin.constants import PHRASES_DICT

    return PHRASES_DICT


@cache
def _readings_in_words() -> set[tuple[str, str]]:
    marked = set()
    for word, readings in _listed_words().items():
        for character, (reading, *_) in zip(word, readings, strict=False):
            marked.add((character, reading))
    return {(character, toneless(reading)) for character, reading in marked}


@cache
def _living_readings(character: str) -> tuple[str, ...]:
    """Without those that no word of today has, such as tian for 典."""
    first, *others = _readings(character)
    return first, *(reading for reading in others if (character, reading) in _readings_in_words())


def _in_context(run: str) -> Spelling:
    """By the longest word at each place, as pypinyin's own functions do, but several times as fast."""
    words = _listed_words()
    syllables: list[str] = []
    while len(syllables) < len(run):
        start = len(syllables)
        for end in range(min(start + _LONGEST_WORD, len(run)), start + 1, -1):
            if listed := words.get(run[start:end]):
                syllables += [toneless(readings[0]) for readings in listed]
                break
        else:
            syllables.append(_readings(run[start])[0])
    return tuple(syllables)


@lru_cache(maxsize=1024)
def _likeliest(run: str) -> Spelling:
    """By the words in it, so that 重庆 is chong qing."""
    readings = tuple(chain.from_iterable(map(_living_readings, run)))
    has_one_reading = len(readings) == len(run)
    return readings if has_one_reading else _in_context(run)


def han_runs(text: str) -> list[str]:
    return _HAN_RUN.findall(simplified(text))


def spellings(run: str, *, is_name: bool) -> list[Spelling]:
    """The ways to read a run of characters, the likeliest first. A name may use any reading, as 曾, 单 and 解 do."""
    likeliest = _likeliest(run)
    choices = list(map(_readings if is_name else _living_readings, run))
    if prod(map(len, choices)) <= _MOST_SPELLINGS:
        return list(dict.fromkeys([likeliest, *product(*choices)]))
    found = [likeliest]
    for place, readings in enumerate(choices):
        found += [(*likeliest[:place], reading, *likeliest[place + 1 :]) for reading in readings]
    return list(dict.fromkeys(found))


_SORTABLE = CharacterTable(lambda character: toneless(narrow(character).casefold()))


def sort_key(text: str) -> str:
    """Syllables and words with spaces between them, and no punctuation, so that xi an comes before xian.

    Numbers are padded, so that 第2集 comes before 第10集.
    """
    pieces = _HAN_RUN.split(simplified(text))
    words: list[str] = []
    for place, piece in enumerate(pieces):
        is_han = place % 2
        if is_han:
            words += _likeliest(piece)
        elif piece:
            padded = _NUMBER.sub(lambda number: number[0].zfill(_DIGITS), piece.translate(_SORTABLE))
            words += _NOT_A_LETTER.sub(" ", padded).split()
    return " ".join(words)


@cache
def _syllables() -> frozenset[str]:
    """Those with a vowel: n and m alone would divide almost any word."""
    from pypinyin.constants import PINYIN_DICT

    marked = set(",".join(PINYIN_DICT.values()).split(","))
    return frozenset(syllable for syllable in map(toneless, marked) if re.search("[aeiou]", syllable))


def divisions(word: str) -> list[Spelling]:
    """The ways in which a typed word is whole syllables, longer ones first: xian is also xi an."""
    word = toneless(word)
    ends: dict[int, list[int]] = {len(word): []}  # from each place that leads to the end, where its syllable may stop
    for start in reversed(range(len(word))):
        stops = range(min(start + _LONGEST_SYLLABLE, len(word)), start, -1)
        if possible := [stop for stop in stops if stop in ends and word[start:stop] in _syllables()]:
            ends[start] = possible

    def from_place(start: int) -> Iterator[Spelling]:
        if start == len(word):
            yield ()
        for stop in ends.get(start, ()):
            yield from ((word[start:stop], *rest) for rest in from_place(stop))

    return list(islice(from_place(0), _MOST_DIVISIONS))
