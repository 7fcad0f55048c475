"""All of a search's results as a sheet, made in a worker process."""

import io
from collections.abc import Iterator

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


def _row(db: Db, listed: Listed, lang: str) -> dict[str, str]:
    hit = listed.hit
    profile = stored_profile(db, hit.profile)
    return {
        "title": hit.title,
        "profile": profile.name.say(lang),
        "level": profile.levels[hit.level].name.say(lang),
        "year": "" if hit.year is None else str(hit.year),
        "credits": "；".join(map(str, listed.credits)),
        "duration": clock_text(listed.seconds) if listed.seconds else "",
        "programme": listed.programme.title if listed.programme else "",
        "in": listed.start,
        "context": hit.snippet,
        "iri": hit.iri,
    }


def _table(db: Db, results: Results, lang: str) -> Iterator[list[str]]:
    names = word_lists("site")["columns"]
    for number, listed in enumerate(results.page(0, MOST_ROWS)):
        row = _row(db, listed, lang)
        if not number:
            yield [Text(**names[column]).say(lang) for column in row]
        yield list(row.values())


def sheet(edition: Edition, asked: Search, suffix: str, lang: str) -> bytes:
    out = io.BytesIO()
    with database.reading(edition.folder) as db:
        results = Results(db, asked)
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
