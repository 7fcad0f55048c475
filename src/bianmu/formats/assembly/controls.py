"""Labels that say something about a record rather than its resource. Their spellings are in `words/labels.toml`."""

from enum import StrEnum
from functools import cache, lru_cache

from bianmu.model.datafiles import word_lists
from bianmu.model.folding import label_key


class Control(StrEnum):
    PROFILE = "profile"
    LEVEL = "level"
    ID = "id"  # the source system's own id for the record
    KEY = "key"  # what its segments call a row, within one file
    PARENT = "parent"  # the row key, title or identifier of the record that a segment lies in
    DEPTH = "depth"  # how many records a segment lies in
    SCHEME = "scheme"  # the encoding scheme of the value before it

    @property
    def spellings(self) -> list[str]:
        return list(word_lists("labels")["controls"][self])

    @property
    def label(self) -> str:
        """The spelling that is written."""
        return self.spellings[0]


@cache
def _by_key() -> dict[str, Control]:
    controls = {}
    for control in Control:
        for spelling in control.spellings:
            controls[label_key(spelling)] = control
    return controls


@lru_cache(maxsize=8192)
def control_named(label: str) -> Control | None:
    _, _, last_step = label.rpartition(".")
    if _by_key().get(label_key(last_step)) is Control.SCHEME:  # it may say whose: 标识符.编码体系修饰词
        return Control.SCHEME
    return _by_key().get(label_key(label))
