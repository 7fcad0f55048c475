"""What a running server holds from one request to the next."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar, TypeVarTuple

from fastapi import Request

from bianmu.model.text import Text
from bianmu.query.syntax import varies_by_itself
from bianmu.store import database
from bianmu.store.settings import Settings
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

    def accept_query(self, text: str) -> Query:
        """A query as a worker needs it, unless it is too long."""
        if len(text) > self.settings.query_length:
            problem = Text("The query is too long", "查询过长")
            raise past_limit(413, problem, "query_length", self.settings.query_length)
        return Query(text, self.folder, self.internal, self.settings.result_mb)

    def _version(self) -> str:
        with database.reading(self.folder) as db:
            return database.setting(db, "graph")

    def run_once(self, job: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        """A job's result for the catalogue as it is now. A worker runs the job unless that is kept."""
        version = self._version()
        key = (version, job.__module__, job.__name__, arguments)
        result: Result | None = self.cache.get(key)
        if result is None:
            result = self.pool.run(job, *arguments)
            if self._version() == version:  # or else the job may have seen either
                self.cache.put(key, result)
        return result

    def run_query(self, job: Callable[[Query, *Arguments], Result], text: str, *arguments: *Arguments) -> Result:
        query = self.accept_query(text)
        if varies_by_itself(text):
            return self.pool.run(job, query, *arguments)
        return self.run_once(job, query, *arguments)


def site_of(http: Request) -> Site:
    site: Site = http.app.state.site
    return site
