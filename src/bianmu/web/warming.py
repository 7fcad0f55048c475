"""Doing, before the server takes its first visitor, what would otherwise be done on the first request of each sort.

The site is asked for a fixed number of pages, in this process. None of them reads the whole catalogue.
"""

import asyncio
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from typing import NamedTuple
from urllib.parse import urlencode

from starlette.types import ASGIApp, Message

from bianmu.crosswalk import routes, table
from bianmu.graph.entailment import entailments
from bianmu.graph.views import view_names
from bianmu.model.profile import Profile
from bianmu.model.profiles import builtin_profiles
from bianmu.query.search.results import Results, Search
from bianmu.store.facets import Facet
from bianmu.store.profiles import own_profiles
from bianmu.store.snapshot import latest_edition, snapshot
from bianmu.validation.shapes import shapes
from bianmu.web.jobs import rehearsal
from bianmu.web.negotiation import SYNTAXES
from bianmu.web.request import compile_templates
from bianmu.web.site import Site

_MOST_SECONDS = 60  # after which the server starts, warm or not
_PLAIN_PATHS = ("", "health", "query", "check", "vocab", "ontology", ".well-known/void.ttl", "static/site.css")
_log = logging.getLogger(__name__)


class _Visit(NamedTuple):
    path: str
    parameters: dict[str, str] | None = None


@contextmanager
def _at_best(task: object) -> Iterator[None]:
    """What fails stays cold. A request that needs it will meet the same error, and report it."""
    try:
        yield
    except Exception:
        _log.info("not warmed: %s", task, exc_info=True)


def _load_profile(profile: Profile) -> None:
    rehearsal.load_vocabularies(profile)
    entailments(profile.ontology)
    shapes(profile)


def _load_crosswalks() -> None:
    for source, target in product(builtin_profiles(), repeat=2):
        table.correspondences(routes.crosswalk(source, target))


def _one_other_profile(profile: Profile, level_id: str) -> list[str]:
    """The id of one that a record of this level can be shown in, if there is any."""
    for other in builtin_profiles():
        if other is not profile and routes.crosswalk(profile, other).level(profile.levels[level_id]):
            return [other.id]
    return []


def _record_visits(site: Site, profiles: list[Profile]) -> list[_Visit]:
    """A record of each profile that has any, in every form."""
    visits = []
    with snapshot(site.folder) as now:
        for profile in profiles:
            for hit, *_ in Results(now.db, Search(filters={Facet.PROFILE: [profile.id]})).page(0, 1):
                path = hit.iri.removeprefix(now.base)
                visits.append(_Visit(path))
                visits += [_Visit(path + syntax.suffix) for syntax in SYNTAXES.values()]
                for name in (*view_names(), *_one_other_profile(profile, hit.level)):
                    visits.append(_Visit(path + ".ttl", {"_profile": name}))
                visits.append(_Visit("oai", {"verb": "GetRecord", "metadataPrefix": "oai_dc", "identifier": hit.iri}))
    return visits


def _general_visits() -> list[_Visit]:
    return [
        *map(_Visit, _PLAIN_PATHS),
        _Visit("search", {"q": "中國"}),
        _Visit("api/search", {"q": "zhongguo"}),
        _Visit("query/assist", {"complete": "导演"}),
        _Visit("oai", {"verb": "Identify"}),
        _Visit("sparql", {"query": rehearsal.QUERY}),
        _Visit("query", {"query": rehearsal.QUERY}),
    ]


async def _ask(app: ASGIApp, visit: _Visit) -> None:
    scope = {
        "type": "http",
        "method": "GET",
        "path": "/" + visit.path,
        "query_string": urlencode(visit.parameters or {}).encode(),
        "headers": [(b"host", b"localhost"), (b"accept", b"text/html,*/*;q=0.8")],
    }
    waiting = [{"type": "http.request"}]

    async def receive() -> Message:
        if not waiting:
            await asyncio.Event().wait()  # as a client that stays does
        return waiting.pop()

    async def send(message: Message) -> None:
        if message.get("status", 200) != 200:
            _log.info("not warmed: %s gave %s", visit, message["status"])

    await app(scope, receive, send)


async def _ask_all(app: ASGIApp, visits: list[_Visit]) -> None:
    for visit in visits:
        with _at_best(visit):
            await _ask(app, visit)


def _warm(app: ASGIApp, site: Site) -> None:
    profiles = builtin_profiles()
    visits = _general_visits()
    with _at_best("own profiles"), snapshot(site.folder) as now:
        profiles += own_profiles(now.db).values()
    with _at_best("workers"):  # first, since they prepare alongside this process
        query = site.accept_query(rehearsal.QUERY, latest_edition(site.folder))
        site.pool.start(rehearsal.steps(query, [profile.id for profile in profiles]))
    with _at_best("templates"):
        compile_templates()
    for profile in profiles:
        with _at_best(profile.id):
            _load_profile(profile)
    with _at_best("crosswalks"):
        _load_crosswalks()
    with _at_best("records"):
        visits += _record_visits(site, profiles)
    site.pool.finish_preparing()
    asyncio.run(_ask_all(app, visits))


def warm_up(app: ASGIApp, site: Site) -> None:
    """Return when the site is warm. Nothing that fails or hangs here keeps the server from starting."""
    thread = threading.Thread(target=_at_best("the site")(_warm), args=(app, site), daemon=True)
    thread.start()
    thread.join(_MOST_SECONDS)
