"""The application, and running it."""

import gc
import socket
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, closing, contextmanager
from importlib.metadata import version
from pathlib import Path

import anyio.to_thread
import uvicorn
from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware

from bianmu.model.errors import BianmuError, CatalogError
from bianmu.store.settings import read_settings
from bianmu.store.snapshot import snapshot
from bianmu.web.cache import Cache
from bianmu.web.errors import PastLastPage
from bianmu.web.middleware import BYTES_PER_CHARACTER, SiteMiddleware
from bianmu.web.pages import area, check, crosswalk, home, iris, ontology, problem, profile, query, search, vocabulary
from bianmu.web.pool import Pool
from bianmu.web.protocols import dump, health, media, reconcile, search_api, sitemap, sparql, void
from bianmu.web.protocols.oai import endpoint as oai
from bianmu.web.site import Site
from bianmu.web.static_files import SiteFiles
from bianmu.web.warming import warm_up

# In the order of matching, which is also the order of the paths in openapi.json.
ROUTERS = [
    search_api.router,
    search.router,
    home.router,
    sparql.router,
    query.router,
    iris.router,
    area.router,
    vocabulary.router,
    ontology.router,
    profile.router,
    crosswalk.router,
    check.router,
    health.router,
    void.router,
    dump.router,
    sitemap.router,
    oai.router,
    reconcile.router,
    media.router,
]
_ROOM_FOR_HEADERS = 65536  # in bytes, beside a query in the address


def create_app(site: Site, started: Callable[[], None]) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        # Queries that wait each hold a thread, and pages must still find one.
        anyio.to_thread.current_default_thread_limiter().total_tokens += site.settings.workers + site.settings.queue
        started()
        yield

    # FastAPI's own documentation pages load scripts from outside, so only the description is served.
    app = FastAPI(
        title="bianmu",
        version=version("bianmu"),
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        lifespan=lifespan,
        servers=[{"url": "."}],
    )
    app.state.site = site
    for router in ROUTERS:
        app.include_router(router)
    app.mount("/static", SiteFiles())
    app.add_exception_handler(BianmuError, problem.respond)
    app.add_exception_handler(PastLastPage, problem.to_last_page)
    app.add_exception_handler(404, problem.respond)
    # Or any site that a member of staff visits could read internal elements through their browser.
    if not site.internal:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=["*"],
            allow_methods=["GET", "POST"],
            allow_headers=["*"],
            expose_headers=["ETag", "Link"],
        )
    app.add_middleware(SiteMiddleware, site=site)
    return app


@contextmanager
def listening(host: str, port: int) -> Iterator[socket.socket]:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        raise CatalogError(
            f"can't listen on {host}:{port} ({error.strerror}). Choose another with --port",
            f"无法监听 {host}:{port}（{error.strerror}），请用 --port 另选端口",
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    with listener:
        yield listener


@contextmanager
def open_site(folder: Path, internal: bool) -> Iterator[Site]:
    """A catalogue's site, whose workers go when it is closed."""
    with snapshot(folder):  # a catalogue that can't be read is reported before anything starts
        settings = read_settings(folder)
    with closing(Pool(settings)) as pool:
        yield Site(folder.absolute(), internal, settings, pool, Cache(settings.cache_mb))


def run(folder: Path, listener: socket.socket, internal: bool, started: Callable[[], None]) -> None:
    with open_site(folder, internal) as site:
        app = create_app(site, started)
        warm_up(app, site)  # whoever connects meanwhile waits in the listener's backlog
        gc.collect()
        gc.freeze()  # what is left is kept for good, so no later request need pause to have it looked through
        config = uvicorn.Config(
            app,
            log_level="warning",
            http="h11",
            h11_max_incomplete_event_size=BYTES_PER_CHARACTER * site.settings.query_length + _ROOM_FOR_HEADERS,
            timeout_graceful_shutdown=2,
        )
        uvicorn.Server(config).run([listener])
