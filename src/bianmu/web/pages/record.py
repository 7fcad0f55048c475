"""A record's page and its triples, in its own profile or in the one that `_profile` names."""

from collections.abc import Mapping
from typing import NamedTuple

from fastapi import Response

from bianmu.crosswalk.routes import crosswalk
from bianmu.graph.views import view, view_names
from bianmu.model.namespaces import BM
from bianmu.model.profile import Profile
from bianmu.model.record import WrittenRecord
from bianmu.store import links, records
from bianmu.web import documents
from bianmu.web.descriptions import describe, in_view
from bianmu.web.pages import card, converted, listing, markup, relations, timeline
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


def _page(request: CatalogRequest, slug: str, family: Mapping[str, WrittenRecord], shown: LinkedRecord) -> Response:
    iri = request.record_iri(slug)
    stored = family[slug]
    outline = _outline(request, slug)
    contents = timeline.contents(outline, slug)
    return request.render(
        "record.html",
        iri=iri,
        slug=slug,
        shown=shown.record,
        stored=stored,
        crumbs=_crumbs(family, slug),
        holders=request.graph.values(iri, BM + "heldBy"),
        sections=card.sections(request, shown),
        timeline=timeline.timeline(outline, slug),
        segments=len(contents),
        contents=listing.cut_page(request, contents),
        page_size=listing.PAGE_SIZE,
        neighbours=relations.neighbours(request, iri),
        copies=relations.same_work(request, iri),
        profiles=_profiles_for(request, stored),
        markup=markup.schema_org(describe(request.graph, iri, most_values=_MOST_IN_MARKUP), iri),
    )


def respond(request: CatalogRequest, slug: str) -> Response:
    iri = request.record_iri(slug)
    family = records.with_ancestors(request.db, slug, internal=request.site.internal)
    stored = family[slug]
    wanted = request.http.query_params.get("_profile") or stored.profile.id
    if wanted in view_names():
        return documents.represent(
            request, triples=lambda: in_view(describe(request.graph, iri), wanted), prefixes=view(wanted).prefixes
        )
    as_stored = LinkedRecord(stored, links.link_targets(request.db, slug), slug)
    if wanted == stored.profile.id:
        return documents.represent(
            request, triples=lambda: describe(request.graph, iri), page=lambda: _page(request, slug, family, as_stored)
        )
    as_converted = converted.in_profile(request, as_stored, wanted)
    return documents.represent(
        request,
        triples=lambda: converted.triples(request, iri, as_converted),
        page=lambda: _page(request, slug, family, as_converted),
    )
