"""One request's view of the site: its language, its links and its snapshot of the catalogue.

Here and in the templates, `request` is one of these two classes, and `http` is the framework's own request.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import quote, urlencode

import jinja2
from fastapi import Request
from fastapi.responses import HTMLResponse

from bianmu.linking.decided import Decided
from bianmu.model.namespaces import DEFAULT_BASE, ROOT, SKOS, VOCAB, local_name
from bianmu.model.profile import Profile
from bianmu.model.profiles import builtin_profiles
from bianmu.model.text import Text
from bianmu.store.decisions import decided_in
from bianmu.store.profiles import own_profiles
from bianmu.store.rows import Db
from bianmu.store.snapshot import Snapshot, snapshot
from bianmu.values.areas.area import code_of
from bianmu.web import negotiation
from bianmu.web.errors import not_found
from bianmu.web.shown_graph import ShownGraph
from bianmu.web.site import site_of

PAGES_VARY_BY = "Accept, Accept-Language, Cookie"
WEB_SCHEMES = ("http://", "https://")

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("bianmu.web"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)
_TEMPLATES.globals["rdf_syntaxes"] = list(negotiation.SYNTAXES.values())

# bianmu's own IRIs that every server describes.
_SERVED = tuple(ROOT + path for path in ("ontology#", "vocab/", "profile/", "shapes/"))
_SUBDIVISION_SIGNS = "+(<"  # what the number of a classification's auxiliary table starts with
_YEAR_SECONDS = 365 * 86400
_MOST_PAGE_DIGITS = 12
_DECIDED: dict[str, Decided] = {}


def _asked_language(http: Request) -> str:
    """zh-CN and zh_Hant are both zh."""
    return re.split("[-_]", http.query_params.get("lang", "").lower())[0]


def _language(http: Request) -> str:
    for chosen in (_asked_language(http), http.cookies.get("lang")):
        if chosen and chosen in negotiation.LANGUAGES:
            return chosen
    return negotiation.language(http.headers.get("accept-language", ""))


def compile_templates() -> None:
    for name in _TEMPLATES.list_templates():
        _TEMPLATES.get_template(name)


class SiteRequest:
    """What any page needs, even one that says the catalogue can't be opened."""

    def __init__(self, http: Request) -> None:
        self.http = http
        self.site = site_of(http)
        self.lang = _language(http)
        self.path: str = http.scope["path"][1:]
        # Links are relative, so they hold under any sub-path that a proxy gives the site.
        depth = self.path.count("/")
        self._root = "../" * depth if depth else "./"

    def say(self, en: str, zh: str) -> str:
        return Text(en, zh).say(self.lang)

    @property
    def site_title(self) -> str:
        return self.site.settings.title or self.say("Audiovisual catalogue", "音像资料目录")

    @property
    def page_number(self) -> int:
        """Which page of a long list is wanted, from 1. Whatever is not such a number means the first."""
        written = self.http.query_params.get("page", "")
        if written.isascii() and written.isdigit() and len(written) <= _MOST_PAGE_DIGITS:
            return max(int(written), 1)
        return 1

    def link(self, path: str, **parameters: Any) -> str:
        """A link to a path of this site. Empty parameters are left out."""
        link = self._root + quote(path, safe="/+#")
        given = {name: value for name, value in parameters.items() if value}
        if not given:
            return link
        return f"{link}?{urlencode(given, doseq=True)}"

    def here(self, **changes: Any) -> str:
        """This page with some of its parameters changed."""
        parameters = self.http.query_params
        kept = {name: parameters.getlist(name) for name in parameters if name != "lang"}
        return self.link(self.path, **(kept | changes))

    def render(self, template: str, status: int = 200, **values: Any) -> HTMLResponse:
        """A page. Its template also gets `request`, and `t(en, zh)` to choose between the two languages."""
        body = _TEMPLATES.get_template(template).render(request=self, t=self.say, **values)
        response = HTMLResponse(body, status, {"Vary": PAGES_VARY_BY, "Content-Language": self.lang})
        if _asked_language(self.http) == self.lang:
            response.set_cookie("lang", self.lang, max_age=_YEAR_SECONDS, httponly=True)
        return response


def _decided(db: Db, version: str) -> Decided:
    """Worked out once for each version of the catalogue."""
    decided = _DECIDED.get(version)
    if decided is None:
        decided = decided_in(db)
        _DECIDED.clear()
        _DECIDED[version] = decided
    return decided


class CatalogRequest(SiteRequest):
    """A request that reads the catalogue, all as of one commit."""

    def __init__(self, http: Request, now: Snapshot) -> None:
        super().__init__(http)
        self.db = now.db
        self.store = now.store
        self.base = now.base
        self.version = now.version
        self.graph = ShownGraph(now.store, internal=self.site.internal)

    @property
    def site_address(self) -> str:
        """Where the site is, for documents that need absolute addresses."""
        if self.base != DEFAULT_BASE:
            return self.base
        origin = f"{self.http.url.scheme}://{quote(self.http.url.netloc, safe=':[]')}"
        prefix = quote(self.http.headers.get("x-forwarded-prefix", "").strip("/"))
        return f"{origin}/{prefix}/" if prefix else f"{origin}/"

    @property
    def decided(self) -> Decided:
        return _decided(self.db, self.version)

    def record_iri(self, slug: str) -> str:
        return f"{self.base}resource/{slug}"

    def profiles(self) -> dict[str, Profile]:
        return {profile.id: profile for profile in builtin_profiles()} | own_profiles(self.db)

    def profile(self, profile_id: str) -> Profile:
        """The profile that an address names."""
        profile = self.profiles().get(profile_id)
        if profile is None:
            raise not_found()
        return profile

    def profile_name(self, profile_id: str) -> str:
        profile = self.profiles().get(profile_id)
        return profile.name.say(self.lang) if profile else profile_id

    def href(self, iri: str) -> str | None:
        """Where a link to an IRI goes: here if we serve it, outside if it is http or https, and otherwise nowhere."""
        if iri.startswith(self.base):
            return self.link(iri.removeprefix(self.base))
        if iri == ROOT + "ontology" or iri.startswith(_SERVED):
            return self.link(iri.removeprefix(ROOT))
        if iri.lower().startswith(WEB_SCHEMES):
            return iri
        return None

    def label(self, iri: str) -> str:
        """What to call a node: its name, in the reader's language if it has one, after its number if it is a class."""
        words = self._class_numbers(iri)
        if names := self.graph.names(iri):
            best = min(names, key=lambda name: (name.language != self.lang, name.value))
            words.append(best.value)
        if label := " ".join(words):
            return label
        if iri.startswith(self.base):
            return self.say("(untitled)", "（无题名）")
        return local_name(iri)

    def _class_numbers(self, iri: str) -> list[str]:
        if not iri.startswith(VOCAB) or code_of(iri):
            return []
        notations = self.graph.values(iri, SKOS + "notation")
        return [number for number in notations if number == local_name(iri) or number[0] in _SUBDIVISION_SIGNS]


@contextmanager
def reading_catalog(http: Request) -> Iterator[CatalogRequest]:
    with snapshot(site_of(http).folder) as now:
        yield CatalogRequest(http, now)
