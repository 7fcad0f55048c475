"""`/media/…`: what is attached, its key frames and its captions. An address holds a token, and never a path."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from fastapi import APIRouter, Request, Response

from bianmu.graph.iris import digest
from bianmu.media import captions
from bianmu.media.facts import Facts
from bianmu.media.made import Made
from bianmu.store import database, media, screenings
from bianmu.store.media import StoredMedia
from bianmu.store.rows import Db
from bianmu.web.conditions import answer_to_conditions
from bianmu.web.errors import HttpError, not_found
from bianmu.web.playing import file_to_play
from bianmu.web.ranges import ranged
from bianmu.web.site import site_of

router = APIRouter(include_in_schema=False)
_PART = re.compile(r"(?P<number>0|[1-9][0-9]{0,9})\.(?P<suffix>jpg|vtt)")
_CHUNK = 1 << 18


def _shown(db: Db, token: str, *, internal: bool) -> StoredMedia:
    """One that is internal is answered just as one that doesn't exist."""
    found = media.get(db, token)
    if found is None or found.is_address or not any(use.public or internal for use in screenings.uses_of(db, token)):
        raise not_found()
    return found


def _chunks(path: Path, span: range) -> Iterator[bytes]:
    with path.open("rb") as stream:
        stream.seek(span.start)
        for start in span[::_CHUNK]:
            yield stream.read(min(_CHUNK, span.stop - start))


def _headers(state: object) -> dict[str, str]:
    """Caches must ask again each time, since a record may have been withheld."""
    return {"ETag": f'"{digest(repr(state))}"', "Cache-Control": "no-cache"}


def _send(http: Request, path: Path, media_type: str) -> Response:
    try:
        status = path.stat()
    except OSError:
        raise not_found() from None
    headers = _headers((status.st_size, status.st_mtime_ns))
    if early := answer_to_conditions(http, headers):
        return early
    return ranged(http, status.st_size, partial(_chunks, path), headers, media_type)


@router.get("/media/{token}")
def played(http: Request, token: str) -> Response:
    site = site_of(http)
    with database.reading(site.folder) as db:
        found = _shown(db, token, internal=site.internal)
        is_played = any(use.played for use in screenings.uses_of(db, token))
        path = file_to_play(db, site.folder, found) if is_played else None
    if path is None:
        raise HttpError(404, "This file can't be played just now.", "该文件暂时无法播放。")
    return _send(http, path, Facts.decoded(found.facts).served_type)


@router.get("/media/{token}/{name}")
def frame_or_captions(http: Request, token: str, name: str) -> Response:
    site = site_of(http)
    part = _PART.fullmatch(name)
    if part is None:
        raise not_found()
    number = int(part["number"])
    with database.reading(site.folder) as db:
        found = _shown(db, token, internal=site.internal)
        if part["suffix"] == "jpg":
            return _send(http, Made.of(site.folder, found.version).frame(number), "image/jpeg")
        tracks = captions.decoded(media.captions(db, token))
    if number >= len(tracks):
        raise not_found()
    text = captions.as_vtt(tracks[number].cues)
    headers = _headers(text)
    return answer_to_conditions(http, headers) or Response(text, headers=headers, media_type="text/vtt")
