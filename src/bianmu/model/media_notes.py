"""What a record says of its media. No profile has elements for that, so it is kept among the unknown values."""

import re
from enum import StrEnum
from functools import lru_cache

from bianmu.model.datafiles import word_lists
from bianmu.model.folding import label_key
from bianmu.model.record import Unknown, WrittenRecord

_LIST_SEPARATOR = re.compile(r"[；;|\n]")
_NUMBER_SEPARATOR = re.compile(r"[；|\s，,、]+|(?<!:\d\d);")  # a drop-frame code has a ; of its own


class Note(StrEnum):
    FILE = "file"
    KEY_FRAME = "key_frame"
    DRAFT = "draft"

    @property
    def label(self) -> str:
        """The spelling that is written."""
        return str(word_lists("media")["labels"][self][0])


def has_media_suffix(name: str) -> bool:
    stem, _, suffix = name.rpartition(".")
    return bool(stem) and suffix.lower() in word_lists("media")["suffixes"]


def _is_among(name: str, spellings: list[str]) -> bool:
    return label_key(name) in map(label_key, spellings)


@lru_cache(maxsize=8192)
def note_named(name: str) -> Note | None:
    """The name may be a path of tags, such as `KeyFrames/KeyFrame/Trimin`."""
    *wrappers, last = name.split("/")
    block = word_lists("media")["key_frame_block"]
    if any(_is_among(wrapper, block["names"]) for wrapper in wrappers):
        is_place = _is_among(last, block["places"] + word_lists("media")["labels"][Note.KEY_FRAME])
        return Note.KEY_FRAME if is_place else None
    for note in Note:
        if _is_among(last, word_lists("media")["labels"][note]):
            return note
    return None


def texts_of(name: str, text: str, wanted: Note) -> list[str]:
    """What an unknown value gives of one kind. A cell may list several."""
    if note_named(name) is not wanted:
        return []
    separator = _NUMBER_SEPARATOR if wanted is Note.KEY_FRAME else _LIST_SEPARATOR
    pieces = [piece.strip() for piece in separator.split(text) if piece.strip()]
    is_one_name = wanted is Note.FILE and has_media_suffix(text) and not all(map(has_media_suffix, pieces))
    return [text] if is_one_name else pieces


def notes(record: WrittenRecord, wanted: Note) -> list[Unknown]:
    return [one._replace(text=text) for one in record.unknown for text in texts_of(one.name, one.text, wanted)]
