"""What a record is known by: the keys that identity matches on."""

import re
from collections.abc import Sequence
from hashlib import blake2b
from typing import NamedTuple

from bianmu.graph.iris import digest, slug
from bianmu.graph.names import global_id
from bianmu.graph.triples import Description
from bianmu.model.folding import identifier_key, title_key
from bianmu.model.namespaces import BM
from bianmu.model.record import WrittenRecord
from bianmu.values.reading import Reading

_OURS = re.compile(r"/resource/([^/]+)$")
_SIZE = 12
_PLACING = (BM + "seriesTitle", BM + "episodeNumber")


class Keys(NamedTuple):
    """Two sources hold the same record only if one of the first three agrees."""

    worldwide: bytes | None
    named: bytes | None  # title with identifier: one hash for each identifier, end to end
    content: bytes
    slug: str  # the IRI that it would like: below its parent's, for a segment
    titled: bytes  # what finds it again in its own source when its identifier or start has been edited


def each_named(named: bytes | None) -> set[bytes]:
    return {named[start : start + _SIZE] for start in range(0, len(named), _SIZE)} if named else set()


def _hash(*parts: str) -> bytes:
    return blake2b("\0".join(parts).encode(), digest_size=_SIZE).digest()


def identity_keys(unit: WrittenRecord, readings: Sequence[Reading], description: Description) -> Keys:
    title, level = title_key(unit.title), unit.level
    identifiers = sorted(unit.texts(unit.profile.identifier_keys), key=identifier_key)
    own_id = global_id(unit) or unit.source_id
    worldwide = _hash(own_id) if global_id(unit) else None
    content = _hash(description.asserted, description.checked, *sorted(f"{u.name}\0{u.text}" for u in unit.unknown))
    if unit.parent:
        starts = [
            span.start for span in description.spans if span.start is not None and not span.where.element.internal
        ]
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
    named = (
        b"".join(_hash(str(level.is_collection), title, identifier_key(text)) for text in identifiers if title) or None
    )
    return Keys(worldwide, named, content, wanted, titled)
