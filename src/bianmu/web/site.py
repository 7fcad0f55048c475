"""What a running server holds from one request to the next."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from fastapi import Request

from bianmu.model.text import Text
from bianmu.store.settings import Settings
from bianmu.web.errors import past_limit
from bianmu.web.jobs.queries import Query
from bianmu.web.pool import Pool
from bianmu.web.temporary import LatestFile


class CountKey(NamedTuple):
    version: str  # the catalogue's, so that a count never outlives a write
    concept: str


@dataclass(frozen=True)
class Site:
    folder: Path  # the catalogue's
    internal: bool  # whether internal elements are shown
    settings: Settings
    pool: Pool
    dump: LatestFile = field(default_factory=LatestFile)
    record_counts: dict[CountKey, str] = field(default_factory=dict)

    def accept_query(self, text: str) -> Query:
        """A query as a worker needs it, unless it is too long."""
        if len(text) > self.settings.query_length:
            problem = Text("The query is too long", "查询过长")
            raise past_limit(413, problem, "query_length", self.settings.query_length)
        return Query(text, self.folder, self.internal, self.settings.result_mb)


def site_of(http: Request) -> Site:
    site: Site = http.app.state.site
    return site
