"""Captions in a search: they are indexed with the record that their file is attached to, and a hit has its moment."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from bianmu.media import captions
from bianmu.media.screening import Screening
from bianmu.query.search.matching import words
from bianmu.query.search.tokens import BREAK, tokens
from bianmu.store import media
from bianmu.store.rows import Db
from bianmu.values.timecode import clock_text

_BREAK_IN_CHINESE = re.compile(r"(?<=[^\x00-\u04ff])\n(?=[^\x00-\u04ff])")  # other scripts have spaces


class Moment(NamedTuple):
    seconds: float  # on the record's time line
    text: str

    @property
    def time(self) -> str:
        return clock_text(int(max(self.seconds, 0)))


def _moments(db: Db, screening: Screening) -> Iterator[Moment]:
    for play in screening.plays:
        for token, number, _ in play.captions if play.is_own else ():
            for start, end, text in captions.decoded(media.captions(db, token))[number].cues:
                if end > play.start and (play.end is None or start < play.end):
                    one_line = _BREAK_IN_CHINESE.sub("", text).replace("\n", " ")
                    yield Moment(round(play.origin + max(start, play.start), 3), one_line)


def spoken_tokens(db: Db, screening: Screening) -> str:
    return f" {BREAK} ".join(tokens(moment.text) for moment in dict.fromkeys(_moments(db, screening)))


def matching(db: Db, screening: Screening, query: str) -> list[Moment]:
    """The captions that have the most of a search's words, in order of time."""
    phrases = [" " + word.written.strip('"*') for word in words(query)] if screening.plays else []
    scored = {}
    for moment in _moments(db, screening) if phrases else ():
        spoken = f" {' '.join(tokens(moment.text).split())} "
        scored[moment] = sum(phrase in spoken for phrase in phrases)
    best = max(scored.values(), default=0)
    return sorted(moment for moment, score in scored.items() if score and score == best)
