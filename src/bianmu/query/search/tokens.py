"""Text as the full-text index has it.

FTS5's own tokenizers don't find a two-character word inside Chinese text, so every character is made a token and
words are searched as phrases. In pinyin, each syllable is a token, and so is each initial.
"""

from collections.abc import Iterable
from functools import lru_cache

from bianmu.model import pinyin
from bianmu.model.folding import CharacterTable, narrow, simplified

BREAK = "¦"  # stands for a space or punctuation, so that 北京，剧场 doesn't hold 京剧
FIRST_IDEOGRAPH = "\u2e80"  # letters before it run together into words
_LONGEST_SPELT = 100  # characters of one title or name


def _token(character: str) -> str:
    folded = simplified(narrow(character).casefold())
    if not folded.isalnum():
        return f" {BREAK} "
    return folded if folded < FIRST_IDEOGRAPH else f" {folded} "


_TOKENS = CharacterTable(_token)


def tokens(text: str) -> str:
    return text.translate(_TOKENS)


def initials(letters: Iterable[str]) -> str:
    """Each after a 0, which keeps it apart from the syllables a, e and o."""
    return "0" + " 0".join([letter[0] for letter in letters])


def _spelt(text: str, *, is_name: bool) -> list[str]:
    phrases: list[str] = []
    for run in pinyin.han_runs(text[:_LONGEST_SPELT]):
        ways = pinyin.spellings(run, is_name=is_name)
        phrases += map(" ".join, ways)
        phrases += dict.fromkeys(map(initials, ways))
    return phrases


def spelt_title(title: str) -> str:
    return "".join(f"{BREAK} {phrase} " for phrase in _spelt(title, is_name=False))


@lru_cache(maxsize=50_000)
def spelt_name(name: str) -> str:
    return "".join(f"{BREAK} {phrase} " for phrase in _spelt(name, is_name=True))
