"""What the graph says of a record's media. A node comes with the token of its file, so that it can be taken out."""

from collections.abc import Iterator
from typing import NamedTuple

from bianmu.graph.iris import decimal, quoted
from bianmu.media.screening import Screening
from bianmu.model.namespaces import BM

PROPERTIES = (BM + "media", BM + "keyFrame")


class Statement(NamedTuple):
    turtle: str
    token: str = ""  # this and the next are empty for a statement about the record
    node: str = ""


def statements(base: str, slug: str, screening: Screening) -> Iterator[Statement]:
    """Nothing is said of an address, which is someone else's IRI."""
    record = f"<{base}resource/{slug}>"
    for play in screening.plays:
        iri = (play.address or base + play.path) + play.fragment
        yield Statement(f"{record} bm:media <{iri}>.\n")
        if not play.address:
            yield Statement(f"<{iri}> a bm:Media; bm:mediaType {quoted(play.media_type)}.\n", play.token, iri)
    for frame in screening.frames:
        iri = base + frame.path
        yield Statement(f"{record} bm:keyFrame <{iri}>.\n")
        yield Statement(f"<{iri}> a bm:KeyFrame; bm:atSeconds {decimal(frame.seconds)}.\n", frame.token, iri)
