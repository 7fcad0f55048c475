"""A record's page and its triples, in its own profile or in the one that `_profile` names."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import NamedTuple

import pyoxigraph as ox
from fastapi import Response
from fastapi.responses import JSONResponse

from bianmu.crosswalk.routes import crosswalk
from bianmu.graph.views import view, view_names
from bianmu.media.screening import NOTHING, Play, Screening
from bianmu.model.namespaces import BM
from bianmu.model.profile import Profile
from bianmu.model.record import WrittenRecord
from bianmu.store import adoptions, links, records, screenings
from bianmu.web import documents
from bianmu.web.descriptions import describe, in_view, with_times
from bianmu.web.pages import card, converted, iiif, listing, markup, player, relations, timeline
from bianmu.web.pages.card import LinkedRecord
from bianmu.web.request import CatalogRequest

_MOST_IN_MARKUP = 100  # values of one property


class Crumb(NamedTuple):
    slug: str
    title: str


def _crumbs(family: Mapping[str, WrittenRecord], slug: str) -> list[Crumb]:
    """The records above a segment, from the top down. A segment's slug extends its parent's."""
    steps = slug.split("/")
    crumbs = []
    for length in range(1, len(steps)):
        above = "/".join(steps[:length])
        if above in family:
            crumbs.append(Crumb(above, family[above].title))
    return crumbs


def _profiles_for(request: CatalogRequest, record: WrittenRecord) -> list[Profile]:
    """The profiles that have a level for the record."""
    profiles = request.profiles().values()
    return [profile for profile in profiles if crosswalk(record.profile, profile).level(record.level)]


def _outline(request: CatalogRequest, slug: str) -> timeline.Outline:
    top, _, _ = slug.partition("/")

    def read() -> timeline.Outline:
        return timeline.outline(records.family(request.db, top, internal=request.site.internal), request.lang)

    return request.site.cache.kept((request.version, "outline", top, request.lang), read)


def _screenings(request: CatalogRequest, slug: str) -> dict[str, Screening]:
    def read() -> dict[str, Screening]:
        return screenings.under_root(request.db, root, internal=request.site.internal)

    root = screenings.root_of(request.db, slug)
    return request.site.cache.kept((request.version, "screenings", root), read) if root else {}


def _manifest(request: CatalogRequest, slug: str) -> Response:
    beside = _screenings(request, slug)
    nested = {one: one.rpartition("/")[0] for one in beside if "/" in one}
    loose = adoptions.loose_in(request.db, [screenings.root_of(request.db, slug)])
    document = iiif.manifest(request, slug, beside, nested | loose)
    return JSONResponse(document, headers={"Cache-Control": "no-cache"}, media_type=iiif.MEDIA_TYPE)


def _page(
    request: CatalogRequest, slug: str, family: Mapping[str, WrittenRecord], shown: LinkedRecord, plays: list[Play]
) -> Response:
    iri = request.record_iri(slug)
    stored = family[slug]
    outline = _outline(request, slug)
    contents = timeline.contents(outline, slug)
    time_line = timeline.timeline(outline, slug)
    beside = _screenings(request, slug)
    own, public = beside.get(slug, NOTHING), screenings.of_slug(request.db, slug, internal=False)
    described = describe(request.graph, iri, most_values=_MOST_IN_MARKUP)
    return request.render(
        "record.html",
        iri=iri,
        slug=slug,
        shown=shown.record,
        stored=stored,
        crumbs=_crumbs(family, slug),
        holders=request.graph.values(iri, BM + "heldBy"),
        sections=card.sections(request, shown),
        timeline=time_line,
        has_media=bool(own.plays),
        player=player.player(request, plays, own, public),
        storyboard=player.storyboard(request, slug, outline, beside),
        thumbnails=player.thumbnails(request, beside, [bar.slug for bar in time_line.bars] if time_line else []),
        segments=len(contents),
        contents=listing.cut_page(request, contents),
        page_size=listing.PAGE_SIZE,
        neighbours=relations.neighbours(request, iri),
        copies=relations.same_work(request, iri),
        profiles=_profiles_for(request, stored),
        markup=markup.schema_org(with_times(request.graph, described), iri),
    )


def _in_view(request: CatalogRequest, iri: str, view_name: str) -> list[ox.Triple]:
    described = describe(request.graph, iri)
    if view_name == "schema":
        described = with_times(request.graph, described)
    return in_view(described, view_name)


def respond(request: CatalogRequest, slug: str) -> Response:
    iri = request.record_iri(slug)
    family = records.with_ancestors(request.db, slug, internal=request.site.internal)
    stored = family[slug]
    wanted = request.http.query_params.get("_profile") or stored.profile.id
    if wanted == iiif.PROFILE and wanted not in request.profiles():
        return _manifest(request, slug)
    if wanted in view_names():
        in_wanted_view = partial(_in_view, request, iri, wanted)
        return documents.represent(request, triples=in_wanted_view, prefixes=view(wanted).prefixes)
    as_stored = LinkedRecord(stored, links.link_targets(request.db, slug), slug)
    shown = as_stored if wanted == stored.profile.id else converted.in_profile(request, as_stored, wanted)

    def triples() -> Iterable[ox.Triple]:
        return describe(request.graph, iri) if shown is as_stored else converted.triples(request, iri, shown)

    plays = player.playable(request, screenings.of_slug(request.db, slug, internal=request.site.internal))
    page = partial(_page, request, slug, family, shown, plays)
    response = documents.represent(request, triples=triples, page=page, beyond_catalogue=plays)
    if any(play.address for play in plays):
        response.headers["Content-Security-Policy"] = "media-src 'self' http: https:"  # it may redirect anywhere
    return response
