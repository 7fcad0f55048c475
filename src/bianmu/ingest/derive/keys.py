"""What a record is known by: the keys that identity matches on, and the slug that it would like."""

import re
from collections.abc import Sequence
from hashlib import blake2b

from bianmu.graph.iris import digest, slug
from bianmu.graph.names import global_id
from bianmu.graph.triples import Description
from bianmu.model.folding import identifier_key, title_key
from bianmu.model.identity import RECORD_IRI
from bianmu.model.namespaces import BM
from bianmu.model.record import WrittenRecord
from bianmu.store.entries import KEY_SIZE, Keys
from bianmu.values.reading import Reading

_OURS = re.compile(r"/resource/([^/]+)$")
_PLACING = (BM + "seriesTitle", BM + "episodeNumber")


def _hash(*parts: str) -> bytes:
    return blake2b("\0".join(parts).encode(), digest_size=KEY_SIZE).digest()


def _content(record: WrittenRecord, description: Description) -> bytes:
    """All that the record says, however it is spelt and wherever it stands."""
    unknown = sorted(f"{value.name}\0{value.text}" for value in record.unknown)
    return _hash(description.asserted, description.checked, *unknown)


def _segment_slug(record: WrittenRecord, description: Description) -> str:
    """Its level and its start in milliseconds, as in `shot-60000`. With no start, its title stands in."""
    public = [span for span in description.spans if not span.where.element.internal]
    starts = [span.start for span in public if span.start is not None]
    if starts:
        return f"{record.level.id}-{round(min(starts) * 1000)}"
    return f"{record.level.id}-{digest(title_key(record.title))[:8]}"


def _titled(record: WrittenRecord, readings: Sequence[Reading]) -> bytes:
    """A top-level record's title, series and episode."""
    placing = [one.typed.text for one in readings if one.element.property in _PLACING and not one.element.internal]
    level = record.level
    return _hash(str(level.is_collection), str(level.is_segment), title_key(record.title), *sorted(placing))


def _named(record: WrittenRecord) -> bytes | None:
    title = title_key(record.title)
    identifiers = sorted(map(identifier_key, record.texts(record.profile.identifier_keys)))
    if not title or not identifiers:
        return None
    return b"".join(_hash(str(record.level.is_collection), title, identifier) for identifier in identifiers)


def _top_slug(record: WrittenRecord, readings: Sequence[Reading], description: Description) -> str:
    """From the source system's id, else the shortest identifier, else the title, else all that the record says."""
    if own_id := global_id(record) or record.source_id:
        exported_by_us = _OURS.search(own_id)
        return slug(exported_by_us[1] if exported_by_us else own_id)
    if identifiers := record.texts(record.profile.identifier_keys):
        return slug(min(identifiers, key=lambda text: (len(text), text)))
    if title_key(record.title):
        return digest(_titled(record, readings).hex())
    return digest(description.asserted)


def _claimed_slug(record: WrittenRecord, bases: Sequence[str]) -> str:
    """Return the slug of the IRI that a record gives as its 记录号, or has in an export, if its base is ours."""
    claimed = RECORD_IRI.fullmatch(record.claim or record.source_id)
    return claimed["slug"] if claimed and claimed["base"] in bases else ""


def identity_keys(
    record: WrittenRecord, readings: Sequence[Reading], description: Description, bases: Sequence[str]
) -> Keys:
    claim = _claimed_slug(record, bases)
    own_id = global_id(record)
    if claim and own_id == record.claim:
        own_id = ""  # catalogues share the default base, so such an IRI is no global id
    worldwide = _hash(own_id) if own_id else None
    content = _content(record, description)
    if record.parent:
        wanted = _segment_slug(record, description)
        return Keys(worldwide, _hash(wanted, title_key(record.title)), content, wanted, claim)
    return Keys(worldwide, _named(record), content, _top_slug(record, readings, description), claim)
