"""Known records for property tests to write in one manner or another, and to read back."""

import datetime
from typing import NamedTuple

from formats.specimens import delimited
from hypothesis import strategies as st

from bianmu.formats.json import labelled
from bianmu.formats.sources import Options, Source, read_source
from bianmu.ingest.commands.validate import check
from bianmu.model.profiles import builtin
from bianmu.values.reading import clean_values, read_values

NAMES = st.builds(str.__add__, st.sampled_from("王李张刘陈杨"), st.text("明华芳伟强静", min_size=1, max_size=2))
LATIN_NAMES = st.sampled_from(["Tom Hanks", "Meg Ryan", "Jean-Luc Godard", "Agnès Varda", "Robert Downey, Jr."])
TITLES = st.text("江河山川日月风云", min_size=2, max_size=5)
DAYS = st.dates(datetime.date(1950, 1, 1), datetime.date(2030, 12, 31))


class Film(NamedTuple):
    title: str
    names: list
    day: datetime.date


def films(names=NAMES, min_names=1, min_size=1):
    one = st.builds(Film, TITLES, st.lists(names, min_size=min_names, max_size=4, unique=True), DAYS)
    return st.lists(one, min_size=min_size, max_size=5, unique_by=lambda film: film.title)


HEADER = ["题名", "创建者", "出版日期"]


def table(known, join="；".join):
    return [HEADER, *([film.title, join(film.names), film.day.isoformat()] for film in known)]


def _options(profile="nlc-video"):
    return Options(builtin(profile))


def as_bytes(content):
    if isinstance(content, list):
        content = delimited(content)
    return content.encode() if isinstance(content, str) else content


def records(content, name="a.csv", options=None):
    """As `bianmu.read` gives their values, with no file."""
    found = []
    for root in read_source(Source(name, as_bytes(content)), options or _options()):
        values = clean_values(root.profile, read_values(root))
        found.append(labelled(root, values))
    return found


def read_films(content, name="a.csv", options=None):
    return [
        Film(
            record["题名"][0],
            [credit["创建者"] for credit in record.get("创建者", [])],
            datetime.date.fromisoformat(record["出版日期"]),
        )
        for record in records(content, name, options)
    ]


def findings(content, name="a.csv", profile="nlc-video"):
    report = check([Source(name, as_bytes(content))], _options(profile), None)
    assert report.failures == []
    return report.findings


def said(content, name="a.csv"):
    return [(finding.rule, finding.row, finding.column) for finding in findings(content, name)]
