"""What a list of results says of one record."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bianmu.media.screening import Frame
from bianmu.model.holdings import combined
from bianmu.model.namespaces import BM
from bianmu.model.record import WrittenRecord
from bianmu.query.search import context, moments
from bianmu.query.search.context import MatchedValue
from bianmu.query.search.moments import Moment
from bianmu.store import adoptions, records, resources, screenings
from bianmu.store.rows import Db
from bianmu.values.reading import Reading, leaves, read_values
from bianmu.values.timespan import extent, spans


@dataclass(frozen=True)
class Hit:
    iri: str
    title: str
    profile: str
    level: str
    year: int | None
    snippet: str


class Credit(NamedTuple):
    name: str
    role: str

    def __str__(self) -> str:
        return f"{self.name}（{self.role}）" if self.role else self.name


class Listed(NamedTuple):
    """A hit, with all else that a page or a sheet shows of it."""

    hit: Hit
    credits: list[Credit]
    seconds: float | None
    programme: resources.Resource | None  # this and the next are a segment's
    start: str
    sentence: str
    matched: list[MatchedValue]
    frame: Frame | None
    moments: list[Moment]  # the captions that were found


def _public_texts(readings: Sequence[Reading], name: str) -> list[str]:
    public = [reading for reading in leaves(readings) if reading.typed.datum and not reading.element.internal]
    return [reading.typed.text for reading in public if reading.element.property == BM + name]


def _credits(readings: Sequence[Reading]) -> list[Credit]:
    credits = []
    for group in readings:
        role = "、".join(_public_texts(group.parts, "role"))
        credits += [Credit(name, role) for name in _public_texts(group.parts, "agent")]
    return list(dict.fromkeys(credits))


def _seconds(resource: resources.Resource, readings: Sequence[Reading]) -> float | None:
    """Format 1 doesn't keep it."""
    if resource.milliseconds:
        return resource.milliseconds / 1000
    return extent([span for span in spans(readings) if not span.where.element.internal]).duration


def _snippet(sentence: str, matched: list[MatchedValue], spoken: list[Moment], query: str) -> str:
    """One line of context: the sentence, after the value that was found if the sentence doesn't show it."""
    if not (matched or spoken) or any(piece.matched for piece in context.highlighted(sentence, query)):
        return sentence
    if not matched:
        return f"{spoken[0].time} {spoken[0].text}"
    return f"{matched[0].element.name.zh}：{matched[0].text}　{sentence}".strip()


def listed(db: Db, base: str, resource_id: int, query: str, *, internal: bool = False) -> Listed:
    resource = resources.get(db, resource_id)
    record: WrittenRecord = combined(records.versions(db, resource_id))
    readings = read_values(record)
    programme = adoptions.programme_of(db, resource)
    year = resource.year
    if year is None and programme:
        year = programme.year
    sentence = context.sentence(record, query)
    matched = context.matched_values(record, query) if query else []
    screening = screenings.of_record(db, resource_id, internal=internal)
    spoken = moments.matching(db, screening, query)
    iri = f"{base}resource/{resource.slug}"
    starts = _public_texts(readings, "startPoint") if programme else []
    return Listed(
        hit=Hit(
            iri, resource.title, resource.profile, resource.level, year, _snippet(sentence, matched, spoken, query)
        ),
        credits=_credits(readings),
        seconds=_seconds(resource, readings),
        programme=programme,
        start=starts[0] if starts else "",
        sentence=sentence,
        matched=matched,
        frame=screening.frames[0] if screening.frames else None,
        moments=spoken,
    )
