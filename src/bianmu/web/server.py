"""The application, and running it."""

import socket
import tempfile
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, closing, contextmanager
from importlib.metadata import version
from pathlib import Path

import anyio.to_thread
import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.middleware.cors import CORSMiddleware
from fastapi.responses import JSONResponse, PlainTextResponse
from fastapi.staticfiles import StaticFiles

from bianmu.model.errors import BianmuError, CatalogError
from bianmu.store.settings import read_settings
from bianmu.store.snapshot import snapshot
from bianmu.web.errors import Refusal, not_found
from bianmu.web.middleware import SiteMiddleware
from bianmu.web.pages import check, crosswalk, home, ontology, profile, query, record, search, vocabulary
from bianmu.web.pool import Pool
from bianmu.web.protocols import dump, health, oai, search_api, sitemap, sparql, void
from bianmu.web.request import Page, Site

# In the order of matching, which is also the order of the paths in openapi.json.
ROUTERS = [
    search_api.router,
    search.router,
    home.router,
    sparql.router,
    query.router,
    record.router,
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
]


def _refused(request: Request, error: Exception) -> Response:
    page, problem = Page(request), error if isinstance(error, BianmuError) else not_found()
    if isinstance(problem, CatalogError):  # its text names a path on the server
        problem = Refusal(
            503,
            "The catalogue can't be read just now; bianmu status says why.",
            "目录库暂时无法读取，可运行 bianmu status 查看原因。",
        )
    status = problem.status if isinstance(problem, Refusal) else 400
    if "text/html" in request.headers.get("accept", ""):
        return page.render("problem.html", status, problem=problem.message(page.lang), code=status)
    asked = "accept-language" in request.headers or "lang" in request.query_params
    message = problem.message(page.lang) if asked else f"{problem.message('en')}\n{problem.message('zh')}"
    headers = {"Retry-After": "5"} if status == 503 else {}
    if page.path.startswith("api/") or page.path == "health":
        return JSONResponse({"detail": message}, status, headers)
    return PlainTextResponse(message + "\n", status, headers)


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
    app.mount("/static", StaticFiles(packages=[("bianmu.web", "static")]))
    app.add_exception_handler(BianmuError, _refused)
    app.add_exception_handler(404, _refused)
    if (
        not site.internal
    ):  # or any site that a member of staff visits could read internal elements through their browser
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
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise CatalogError(
            f"can't listen on {host}:{port} ({error.strerror}). Choose another with --port",
            f"无法监听 {host}:{port}（{error.strerror}），请用 --port 另选端口",
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    with listener:
        yield listener


def run(folder: Path, listener: socket.socket, internal: bool, started: Callable[[], None]) -> None:
    with snapshot(folder):
        settings = read_settings(folder)
    with closing(Pool(settings)) as jobs, tempfile.TemporaryDirectory(prefix="bianmu-") as scratch:
        app = create_app(Site(folder.absolute(), internal, settings, jobs, Path(scratch)), started)
        config = uvicorn.Config(
            app,
            log_level="warning",
            http="h11",
            h11_max_incomplete_event_size=12 * settings.query_length + 65536,
            timeout_graceful_shutdown=2,
        )
        uvicorn.Server(config).run([listener])
