"""All of a search's results as a sheet, made in a worker process."""

import io
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bianmu.formats.tabular import delimited, workbook
from bianmu.model.datafiles import word_lists
from bianmu.model.text import Text
from bianmu.query.search.hits import Listed
from bianmu.query.search.results import Results, Search
from bianmu.store import database
from bianmu.store.profiles import stored_profile
from bianmu.store.rows import Db
from bianmu.store.snapshot import Edition
from bianmu.values.timecode import clock_text
from bianmu.web.errors import HttpError

MOST_ROWS = 20_000


class _Row(NamedTuple):
    """Its fields are named as the columns in `words/site.toml` are."""

    title: str
    profile: str
    level: str
    year: str
    credits: str
    duration: str
    programme: str
    start: str
    context: str
    iri: str


def _row(db: Db, listed: Listed, lang: str) -> _Row:
    hit = listed.hit
    profile = stored_profile(db, hit.profile)
    return _Row(
        title=hit.title,
        profile=profile.name.say(lang),
        level=profile.levels[hit.level].name.say(lang),
        year="" if hit.year is None else str(hit.year),
        credits="；".join(map(str, listed.credits)),
        duration=clock_text(listed.seconds) if listed.seconds else "",
        programme=listed.programme.title if listed.programme else "",
        start=listed.start,
        context=hit.snippet,
        iri=hit.iri,
    )


def _table(db: Db, results: Results, lang: str) -> Iterator[Sequence[str]]:
    names = word_lists("site")["columns"]
    yield [Text(**names[column]).say(lang) for column in _Row._fields]
    for listed in results.page(0, MOST_ROWS):
        yield _row(db, listed, lang)


def sheet(edition: Edition, asked: Search, suffix: str, lang: str, internal: bool) -> bytes:
    out = io.BytesIO()
    with database.reading(edition.folder) as db:
        results = Results(db, asked, internal=internal)
        if results.total > MOST_ROWS:
            raise HttpError(
                413,
                f"A sheet can have {MOST_ROWS:,} results, and there are {results.total:,}. Narrow the search.",
                f"表格最多容纳 {MOST_ROWS:,} 条结果，现有 {results.total:,} 条。请缩小检索范围。",
            )
        if suffix == "csv":
            delimited.write(_table(db, results, lang), out)
        else:
            workbook.write({Text("Results", "检索结果").say(lang): _table(db, results, lang)}, out)
    return out.getvalue()
