"""Matching an uploaded table's columns to elements, in a worker process."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from bianmu.formats import sources
from bianmu.formats.tabular.suggestion.choice import Suggestion, suggest_for
from bianmu.formats.tabular.suggestion.options import as_set
from bianmu.formats.tabular.suggestion.toml import as_toml
from bianmu.model.record import WrittenRecord
from bianmu.model.text import Text
from bianmu.values.reading import Reading, read_values
from bianmu.web.jobs.uploads import Upload

_PREVIEWED = 5  # records


class Matched(NamedTuple):
    suggestion: Suggestion
    toml: str


class Line(NamedTuple):
    label: Text
    texts: list[str]


def match(upload: Upload, values: Sequence[str], lang: str) -> Matched:
    """The suggestion, with the values that the form has for its columns if it has them."""
    found = sources.survey_of(upload.source, upload.options())
    suggestion = suggest_for(found, upload.profile)
    if len(values) == len(suggestion.columns):
        suggestion = as_set(suggestion, found, values)
    return Matched(suggestion, as_toml(suggestion, lang))


def _text(reading: Reading) -> str:
    """A group's first value, with its others in brackets."""
    first, *others = [part.typed.text for part in reading.parts or [reading] if part.typed.datum] or [""]
    return f"{first}（{'、'.join(others)}）" if others else first


def _lines(record: WrittenRecord) -> list[Line]:
    texts: dict[Text, list[str]] = {}
    for reading in read_values(record):
        first, *_ = reading.parts or [reading]
        if text := _text(reading):
            texts.setdefault(first.element.name, []).append(text)
    return [Line(label, own) for label, own in texts.items()]


def preview(upload: Upload) -> list[list[Line]]:
    records = (record for root in upload.records() for record in root.walk())
    return list(map(_lines, islice(records, _PREVIEWED)))
