"""The keys by which a written relation finds its target."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from bianmu.graph.citations import Claims, claims
from bianmu.graph.iris import digest, node_path
from bianmu.model.folding import identifier_key, narrow, title_key
from bianmu.model.record import WrittenRecord
from bianmu.values.reading import Reading, leaves, read_values
from bianmu.values.typed import Datum, Form

_GUID = re.compile(r"(?:urn:uuid:)?\{?([0-9a-f]{8}(?:-?[0-9a-f]{4}){3}-?[0-9a-f]{12})\}?", re.IGNORECASE)
_IRI = re.compile(r"(?:https?://|urn:)\S+", re.IGNORECASE)
_IN_MARKS = re.compile(r"《([^《》]+)》")
# A citation: 题名 / 责任者. 版本. 出版地 : 出版者, 出版年
_END_OF_TITLE = re.compile(r" / |\. +[^.]+ : ")
_EDITION = re.compile(r"(?P<title>.+?)\s*[.(]\s*(?P<year>\d{4})\s*年?版?\)?")
_PART = re.compile(r".+\. ?第[^,]+, ?(?P<title>.+)")
_LAST_YEAR = re.compile(r"(?<!\d)(?P<year>\d{4})\.?$")
_LONGEST_CITATION = 500

# A key starts with a letter that says what it was made from. Catalogues store the keys.
_IDENTIFIER = "i"
_TITLE = "t"
_FORMER_AGENT = "a"  # the digest of a name as it was written, which the first release made its IRI from
_COLLECTION = "c"  # goes before either of the others


class Wanted(NamedTuple):
    """What a written relation asks for."""

    keys: list[str]  # to try in this order
    year: int | None  # the one that it cites
    claims: dict[str, Claims]  # for a key that leaves words over, what they say of the target


def global_id(record: WrittenRecord) -> str:
    """The source system's id, if it means the same in every file: a GUID, an IRI, or one with a namespace."""
    if not record.source_id:
        return ""
    if guid := _GUID.fullmatch(record.source_id):
        return guid[1].lower().replace("-", "")
    if record.namespaced or _IRI.fullmatch(record.source_id):
        return record.source_id
    return ""


def identifier_name(text: str) -> str:
    return _IDENTIFIER + identifier_key(text)


def title_name(text: str) -> str:
    return _TITLE + title_key(text)


def names(record: WrittenRecord) -> list[str]:
    """The keys under which a written relation finds this record. A collection is also found as a series."""
    keys = [identifier_name(text) for text in record.texts(record.profile.identifier_keys)]
    keys += [title_name(text) for text in record.texts(record.profile.title_keys)]
    if global_id(record):
        keys.append(identifier_name(record.source_id))
    if record.level.is_collection:
        keys += [_COLLECTION + key for key in keys]
    return list(dict.fromkeys(keys))


def _cleaned_names(readings: Sequence[Reading]) -> Iterator[tuple[str, Datum]]:
    """Each public name that is no longer as it was written: that wording's digest, and the agent."""
    for element, _, typed, _ in leaves(readings):
        if typed.wording and typed.datum and typed.datum.form is Form.AGENT and not element.internal:
            yield digest(typed.wording), typed.datum


def former_agent_key(path: str) -> str:
    return _FORMER_AGENT + path.removeprefix("agent/")


def former_agent_keys(readings: Sequence[Reading]) -> list[str]:
    """The keys under which an agent's old IRI finds a record that knows the new one."""
    return list(dict.fromkeys(former_agent_key(old) for old, _ in _cleaned_names(readings)))


def agent_now(record: WrittenRecord, path: str) -> str | None:
    """The path of the agent that a record names by the wording which an old path was made from."""
    for old, datum in _cleaned_names(read_values(record)):
        if path == f"agent/{old}":
            return node_path(datum)
    return None


def _cited_titles(citation: str) -> Iterator[str]:
    """What the title in a citation may be, the likeliest first."""
    yield citation
    marked = _IN_MARKS.findall(citation)
    if len(marked) == 1:
        yield marked[0]
    head = _END_OF_TITLE.split(citation)[0]
    yield head
    if edition := _EDITION.fullmatch(head):
        yield edition["title"]
    if part := _PART.fullmatch(head):
        yield part["title"]


def _cited_year(citation: str) -> int | None:
    if edition := _EDITION.fullmatch(citation):
        return int(edition["year"])
    if " / " in citation and (published := _LAST_YEAR.search(citation)):
        return int(published["year"])
    return None


@lru_cache(maxsize=4096)
def wanted(text: str, collection: bool) -> Wanted:
    """What to look for, given a written target. The name of a series or a column finds only a collection."""
    keys = [identifier_name(text), title_name(text)]
    if collection:
        return Wanted([_COLLECTION + key for key in keys], None, {})
    citation = narrow(text[:_LONGEST_CITATION])
    said = {}
    for title in _cited_titles(citation):
        key = title_name(title)
        if key in keys:
            continue
        keys.append(key)
        if (beside := claims(citation.replace(title, "|", 1))).says_anything:
            said[key] = beside
    return Wanted(keys, _cited_year(citation), said)
