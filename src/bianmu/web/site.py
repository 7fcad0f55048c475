"""What a running server holds from one request to the next."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TypeVar, TypeVarTuple

from fastapi import Request

from bianmu.model.text import Text
from bianmu.query.syntax import varies_by_itself
from bianmu.store.settings import Settings
from bianmu.store.snapshot import Edition, latest_edition
from bianmu.web.cache import Cache
from bianmu.web.errors import past_limit
from bianmu.web.jobs.queries import Query
from bianmu.web.pool import Pool
from bianmu.web.temporary import LatestFile

Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")


@dataclass(frozen=True)
class Site:
    folder: Path  # the catalogue's
    internal: bool  # whether internal elements are shown
    settings: Settings
    pool: Pool
    cache: Cache
    dump: LatestFile = field(default_factory=LatestFile)

    def accept_query(self, text: str, edition: Edition) -> Query:
        """A query as a worker needs it, unless it is too long."""
        if len(text) > self.settings.query_length:
            problem = Text("The query is too long", "查询过长")
            raise past_limit(413, problem, "query_length", self.settings.query_length)
        return Query(text, edition, self.internal, self.settings.result_mb)

    def run_once(self, job: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        """A worker runs the job unless its result is kept. The arguments must hold the catalogue's edition."""
        return self.cache.kept((job.__module__, job.__name__, arguments), partial(self.pool.run, job, *arguments))

    def run_query(self, job: Callable[[Query, *Arguments], Result], query: Query, *arguments: *Arguments) -> Result:
        if varies_by_itself(query.text):
            return self.pool.run(job, query, *arguments)
        return self.run_once(job, query, *arguments)


def site_of(http: Request) -> Site:
    site: Site = http.app.state.site
    return site


def edition_of(http: Request) -> Edition:
    """As the request arrived. If the catalogue couldn't be read then, this raises the reason."""
    edition: Edition | None = http.scope.get("edition")
    return edition or latest_edition(site_of(http).folder)


def query_of(http: Request, text: str) -> Query:
    return site_of(http).accept_query(text, edition_of(http))
