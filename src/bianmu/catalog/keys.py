"""What a record is known by: the keys that identity and links match on."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from hashlib import blake2b
from typing import NamedTuple

from bianmu.graph.iris import digest, slug
from bianmu.graph.triples import Description
from bianmu.model.folding import identifier_key, narrow, title_key
from bianmu.model.namespaces import BM
from bianmu.model.record import Unit
from bianmu.values.reading import Reading

_GUID = re.compile(r"(?:urn:uuid:)?\{?([0-9a-f]{8}(?:-?[0-9a-f]{4}){3}-?[0-9a-f]{12})\}?", re.IGNORECASE)
_IRI = re.compile(r"(?:https?://|urn:)\S+", re.IGNORECASE)
_OURS = re.compile(r"/resource/([^/]+)$")
_PLACING = (BM + "seriesTitle", BM + "episodeNumber")
_IN_MARKS = re.compile(r"《([^《》]+)》")
_EDITION = re.compile(r"(.+?)\s*[.(]\s*(\d{4})\s*年?版?\)?")
_LAST_YEAR = re.compile(r"(?<!\d)(\d{4})\.?$")


class Keys(NamedTuple):
    """Two sources hold the same record only if one of the first three agrees."""

    worldwide: bytes | None
    named: bytes | None  # identifier and title
    content: bytes
    slug: str  # the IRI that it would like: below its parent's, for a segment
    titled: bytes  # what finds it again in its own source when its identifier or start has been edited


def _hash(*parts: str) -> bytes:
    return blake2b("\0".join(parts).encode(), digest_size=12).digest()


def identity_keys(unit: Unit, readings: Sequence[Reading], description: Description) -> Keys:
    title, level = title_key(unit.title), unit.tier
    identifiers = sorted(unit.texts(unit.profile.identifier_keys), key=identifier_key)
    guid = _GUID.fullmatch(unit.source_id)
    own_id = guid[1].lower().replace("-", "") if guid else unit.source_id
    worldwide = _hash(own_id) if own_id and (guid or unit.namespaced or _IRI.fullmatch(own_id)) else None
    content = _hash(description.asserted, description.checked, *sorted(f"{u.name}\0{u.text}" for u in unit.unknown))
    if unit.parent:
        starts = [span.start for span in description.spans if span.start is not None and not span.where.element.internal]
        wanted = f"{level.id}-{round(min(starts) * 1000) if starts else digest(title)[:8]}"
        return Keys(worldwide, _hash(wanted, title), content, wanted, _hash(level.id, title))
    placing = sorted(r.typed.text for r in readings if r.element.property in _PLACING and not r.element.internal)
    titled = _hash(str(level.is_collection), str(level.is_segment), title, *placing)
    if own_id:
        ours = _OURS.search(own_id)
        wanted = slug(ours[1] if ours else own_id)
    elif identifiers:
        wanted = slug(min(identifiers, key=lambda text: (len(text), text)))
    else:
        wanted = digest(titled.hex() if title else description.asserted)
    named = _hash(str(level.is_collection), title, identifier_key(identifiers[0])) if identifiers and title else None
    return Keys(worldwide, named, content, wanted, titled)


def names(unit: Unit) -> list[str]:
    """The keys under which a written relation finds this record. A collection is also found as a series."""
    keys = ["i" + identifier_key(text) for text in unit.texts(unit.profile.identifier_keys)]
    keys += ["t" + title_key(text) for text in unit.texts(unit.profile.title_keys)]
    if unit.source_id and (unit.namespaced or _GUID.fullmatch(unit.source_id) or _IRI.fullmatch(unit.source_id)):
        keys.append("i" + identifier_key(unit.source_id))
    return list(dict.fromkeys(keys + ["c" + key for key in keys if unit.tier.is_collection]))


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
