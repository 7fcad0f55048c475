"""One request's view of the site: its language, its links and its snapshot of the catalogue."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

import jinja2
import pyoxigraph as ox
from fastapi import Request
from fastapi.responses import HTMLResponse

from bianmu.model.namespaces import DCTERMS, DEFAULT_BASE, RDFS, ROOT, SKOS, local_name
from bianmu.model.profile import Profile
from bianmu.model.profiles import builtin_profiles
from bianmu.model.text import Text
from bianmu.store import database
from bianmu.store.graph import INTERNAL
from bianmu.store.settings import Settings
from bianmu.store.snapshot import Snapshot, snapshot
from bianmu.web import negotiation
from bianmu.web.pool import Pool

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("bianmu.web"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)
_SERVED = ("ontology#", "vocab/", "profile/", "shapes/")
NAMING = (SKOS + "prefLabel", RDFS + "label", DCTERMS + "title")


@dataclass(frozen=True)
class Site:
    folder: Path
    internal: bool
    settings: Settings
    jobs: Pool
    scratch: Path


class Page:
    """What any page needs, even one that says the catalogue can't be opened."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.site: Site = request.app.state.site
        chosen = (request.query_params.get("lang"), request.cookies.get("lang"))
        self.lang = next((c for c in chosen if c in ("zh", "en")), None) or negotiation.language(
            request.headers.get("accept-language", "")
        )
        self.path: str = request.scope["path"][1:]
        # Links are relative, so they hold under any sub-path that a proxy gives the site.
        self.root = "../" * self.path.count("/") or "./"

    def t(self, en: str, zh: str) -> str:
        return Text(en, zh).say(self.lang)

    @property
    def title(self) -> str:
        return self.site.settings.title or self.t("Audiovisual catalogue", "音像资料目录")

    def link(self, path: str, **parameters: Any) -> str:
        given = {name: value for name, value in parameters.items() if value}
        return self.root + quote(path, safe="/+#") + (f"?{urlencode(given, doseq=True)}" if given else "")

    def here(self, **changes: Any) -> str:
        """This page with some of its parameters changed."""
        kept = {name: self.request.query_params.getlist(name) for name in self.request.query_params if name != "lang"}
        return self.link(self.path, **(kept | changes))

    def render(self, template: str, status: int = 200, **values: Any) -> HTMLResponse:
        body = _TEMPLATES.get_template(template).render(v=self, t=self.t, **values)
        response = HTMLResponse(
            body, status, {"Vary": "Accept, Accept-Language, Cookie", "Content-Language": self.lang}
        )
        if self.request.query_params.get("lang") == self.lang:
            response.set_cookie("lang", self.lang, max_age=365 * 86400, httponly=True)
        return response


class Visit(Page):
    def __init__(self, request: Request, now: Snapshot) -> None:
        super().__init__(request)
        self.db, self.store, self.base, self.version = now.db, now.store, now.base, now.version

    @property
    def address(self) -> str:
        """Where the site is, for documents that need absolute addresses."""
        if self.base != DEFAULT_BASE:
            return self.base
        prefix = quote(self.request.headers.get("x-forwarded-prefix", "").strip("/"))
        return f"{self.request.url.scheme}://{quote(self.request.url.netloc, safe=':[]')}/{prefix}{'/' * bool(prefix)}"

    def profiles(self) -> dict[str, Profile]:
        return {profile.id: profile for profile in builtin_profiles()} | database.own_profiles(self.db)

    def profile_name(self, name: str) -> str:
        profile = self.profiles().get(name)
        return profile.name.say(self.lang) if profile else name

    def href(self, iri: str) -> str | None:
        """Where a link to an IRI goes: here if we serve it, outside if it is http or https, and otherwise nowhere."""
        if iri.startswith(self.base):
            return self.link(iri.removeprefix(self.base))
        if iri == ROOT + "ontology" or (iri.startswith(ROOT) and iri.removeprefix(ROOT).startswith(_SERVED)):
            return self.link(iri.removeprefix(ROOT))
        return iri if iri.lower().startswith(("http://", "https://")) else None

    def quads(self, subject: str | None, predicate: str | None = None, value: str | None = None) -> Iterator[ox.Quad]:
        """Matching statements, of the internal graph too only if the server was told to show it."""
        s, p, o = (ox.NamedNode(iri) if iri else None for iri in (subject, predicate, value))
        for graph in (ox.DefaultGraph(), INTERNAL) if self.site.internal else (ox.DefaultGraph(),):
            yield from self.store.quads_for_pattern(s, p, o, graph)

    def values(self, subject: str, predicate: str) -> list[str]:
        return sorted(
            q.object.value for q in self.quads(subject, predicate) if isinstance(q.object, ox.NamedNode | ox.Literal)
        )

    def subjects(self, predicate: str | None, value: str) -> Iterator[str]:
        return (q.subject.value for q in self.quads(None, predicate, value) if isinstance(q.subject, ox.NamedNode))

    def label(self, iri: str) -> str:
        labels = next(filter(None, ([q.object for q in self.quads(iri, p)] for p in NAMING)), [])
        ranked = sorted((label.language != self.lang, label.value) for label in labels if isinstance(label, ox.Literal))
        numbered = iri.startswith(ROOT + "vocab/") and [
            n for n in self.values(iri, SKOS + "notation") if n == local_name(iri) or n[0] in "+(<"
        ]
        name = " ".join([*(numbered or ()), *(text for _, text in ranked[:1])])
        return name or (self.t("(untitled)", "（无题名）") if iri.startswith(self.base) else local_name(iri))


@contextmanager
def visiting(request: Request) -> Iterator[Visit]:
    with snapshot(request.app.state.site.folder) as now:
        yield Visit(request, now)
