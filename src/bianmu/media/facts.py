"""What a media file says of itself. Catalogues store this, so a new field needs a default."""

import json
from fractions import Fraction
from typing import NamedTuple

from bianmu.model.datafiles import word_lists

_LATEST_PLAYABLE_START = 0.02  # a browser counts from the container's zero, and we count from the first frame


class Picture(NamedTuple):
    coding: str  # as words/media.toml names it
    width: int
    height: int
    rate: str  # frames a second, as a fraction
    frames: int
    aspect: float  # as it is displayed, or 0 if the file doesn't say
    chroma: str
    depth: int
    bit_rates: list[float]  # a second: the truest first


class Sound(NamedTuple):
    """The first track, with the totals of all."""

    coding: str
    channels: int
    are_apart: bool  # its two channels are no stereo pair
    sampling: int  # Hz
    depth: int  # 0 for a coding that has none
    bit_rates: list[float]
    tracks: int


class Facts(NamedTuple):
    """Times in a file are in seconds from its first frame."""

    container: str
    media_type: str
    seconds: float
    first_stamp: float  # of the first frame, on the container's own clock
    start_code: str  # its start time code, if it has one
    is_cut_short: bool
    picture: Picture | None
    sound: Sound | None
    names_paths: bool = False  # in its own metadata, as editing programs leave it

    @property
    def rate(self) -> float | None:
        return float(Fraction(self.picture.rate)) if self.picture else None

    @property
    def is_playable(self) -> bool:
        """Whether it can be given to a browser as it is."""
        allowed = word_lists("media")["playable"].get(self.container)
        if allowed is None or self.names_paths or (self.sound and self.sound.coding not in allowed["sounds"]):
            return False
        if self.picture is None:
            return self.sound is not None and self.sound.channels <= 2
        is_plain = self.picture.chroma in ("", "4:2:0") and self.picture.depth <= 8
        starts_at_once = abs(self.first_stamp) < _LATEST_PLAYABLE_START
        return self.picture.coding in allowed["pictures"] and is_plain and starts_at_once

    @property
    def served_type(self) -> str:
        """Of the file, or of its viewing copy."""
        if self.is_playable:
            return self.media_type
        return "video/mp4" if self.picture else "audio/mp4"

    def encoded(self) -> str:
        return json.dumps(self)

    @staticmethod
    def decoded(text: str) -> "Facts":
        facts = Facts(*json.loads(text))
        picture = facts.picture and Picture(*facts.picture)
        return facts._replace(picture=picture, sound=facts.sound and Sound(*facts.sound))
