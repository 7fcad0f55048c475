"""The keys by which a written relation finds its target."""

import re
from collections.abc import Iterator
from functools import lru_cache

from bianmu.model.folding import identifier_key, narrow, title_key
from bianmu.model.record import WrittenRecord

_GUID = re.compile(r"(?:urn:uuid:)?\{?([0-9a-f]{8}(?:-?[0-9a-f]{4}){3}-?[0-9a-f]{12})\}?", re.IGNORECASE)
_IRI = re.compile(r"(?:https?://|urn:)\S+", re.IGNORECASE)
_IN_MARKS = re.compile(r"《([^《》]+)》")
_EDITION = re.compile(r"(.+?)\s*[.(]\s*(\d{4})\s*年?版?\)?")
_LAST_YEAR = re.compile(r"(?<!\d)(\d{4})\.?$")


def global_id(unit: WrittenRecord) -> str:
    """The source system's id, if it means the same in every file: a GUID, an IRI, or one with a namespace."""
    if not unit.source_id:
        return ""
    if guid := _GUID.fullmatch(unit.source_id):
        return guid[1].lower().replace("-", "")
    return unit.source_id if unit.namespaced or _IRI.fullmatch(unit.source_id) else ""


def names(unit: WrittenRecord) -> list[str]:
    """The keys under which a written relation finds this record. A collection is also found as a series."""
    keys = ["i" + identifier_key(text) for text in unit.texts(unit.profile.identifier_keys)]
    keys += ["t" + title_key(text) for text in unit.texts(unit.profile.title_keys)]
    if global_id(unit):
        keys.append("i" + identifier_key(unit.source_id))
    return list(dict.fromkeys(keys + ["c" + key for key in keys if unit.level.is_collection]))


def _titles(text: str) -> Iterator[str]:
    yield text
    if len(marked := _IN_MARKS.findall(text)) == 1:
        yield marked[0]
    # A citation: 题名 / 责任者. 版本. 出版地 : 出版者, 出版年
    head = re.split(r" / |\. +[^.]+ : ", text)[0]
    yield head
    if edition := _EDITION.fullmatch(head):
        yield edition[1]
    if part := re.fullmatch(r".+\. ?第[^,]+, ?(.+)", head):
        yield part[1]


@lru_cache(maxsize=4096)
def wanted(text: str, collection: bool) -> tuple[list[str], int | None]:
    """The keys to try for a written target, in order, and the year that it cites."""
    plain = narrow(text[:500])
    if collection:
        return ["ci" + identifier_key(text), "ct" + title_key(text)], None
    edition, last = _EDITION.fullmatch(plain), _LAST_YEAR.search(plain) if " / " in plain else None
    year = int(edition[2]) if edition else int(last[1]) if last else None
    keys = ["i" + identifier_key(text), "t" + title_key(text), *("t" + title_key(title) for title in _titles(plain))]
    return list(dict.fromkeys(keys)), year
