"""A record's page, and the routes of the catalogue's own IRIs."""

from collections.abc import Sequence
from dataclasses import replace

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from bianmu.crosswalk.convert import convert_lineage
from bianmu.crosswalk.routes import crosswalk
from bianmu.graph.edges import edge_template
from bianmu.graph.entailment import entailments
from bianmu.graph.iris import NAMED_SPACES, prologue
from bianmu.graph.triples import SELF, Describer
from bianmu.graph.views import view, view_names
from bianmu.model.namespaces import BM, RDF
from bianmu.model.profile import Profile
from bianmu.model.record import Value, WrittenRecord
from bianmu.store import records as entries
from bianmu.values.reading import read_values
from bianmu.web import documents
from bianmu.web.errors import Refusal, not_found
from bianmu.web.pages import relations, timeline
from bianmu.web.pages.agent import _node_page
from bianmu.web.pages.card import Card
from bianmu.web.request import Visit, visiting

router = APIRouter(include_in_schema=False)


def _public(profile: Profile, values: Sequence[Value]) -> list[Value]:
    kept = (
        value._replace(parts=_public(profile, value.parts))
        for value in values
        if not profile.elements[value.key].internal
    )
    return [value for value in kept if value.text or value.parts]


def _lineage(visit: Visit, unit: WrittenRecord) -> WrittenRecord:
    """A copy with its ancestors, which its time codes depend on, and only what this server shows."""
    values = unit.values if visit.site.internal else _public(unit.profile, unit.values)
    copy = replace(unit, values=values, unknown=[], segments=[], parent=None)
    if unit.parent:
        _lineage(visit, unit.parent).adopt(copy)
    return copy


def _converted(
    visit: Visit, unit: WrittenRecord, slug: str, name: str
) -> tuple[WrittenRecord, dict[tuple[str, str], str]]:
    """The record in another profile, and where its relations end."""
    profile = visit.profiles().get(name)
    if profile is None:
        known = ", ".join([*visit.profiles(), *view_names()])
        raise Refusal(400, f"_profile must be one of: {known}.", f"_profile 应为以下之一：{known}。")
    converted = convert_lineage(_lineage(visit, unit), profile)
    if converted is None:
        raise Refusal(404, f"{name} has no level for this record.", f"{name} 没有与本记录对应的层次。")
    by_text = {text: path for (_, text), path in entries.link_targets(visit.db, slug).items()}
    relations = (part for value in converted.values for part in value.parts or [value])
    linked = (
        p
        for p in relations
        if profile.elements[p.key].kind == "relation"
        or profile.ontology.value(profile.elements[p.key].property, BM + "namesTargetOf")
    )
    return converted, {(part.key, part.text): by_text[part.text] for part in linked if part.text in by_text}


def _converted_triples(
    visit: Visit, iri: str, unit: WrittenRecord, targets: dict[tuple[str, str], str]
) -> list[ox.Triple]:
    table = entailments(unit.profile.ontology)
    made = Describer(unit.profile, table).describe(unit, read_values(unit, with_defaults=True))
    edges = [(edge, visit.base + targets[key, text]) for edge, key, text in made.links if (key, text) in targets]
    edges += [(BM + "segmentOf", parent) for parent in visit.values(iri, BM + "segmentOf")]
    turtle = (made.asserted + made.entailed + made.internal).replace(SELF, iri) + "".join(made.nodes)
    turtle += "".join(edge_template(table, edge).format(f"<{iri}>", f"<{other}>") for edge, other in edges)
    return [quad.triple for quad in ox.parse(prologue(visit.base) + turtle, ox.RdfFormat.TURTLE)]


def _record(visit: Visit, slug: str) -> Response:
    iri, chosen = f"{visit.base}resource/{slug}", visit.request.query_params.get("_profile")
    family = entries.family(visit.db, slug)
    stored = family[slug]

    def own() -> list[ox.Triple]:
        return documents.with_names(visit, documents.own_triples(visit, iri))

    if chosen in view_names():
        return documents.represent(visit, lambda: documents.in_view(own(), chosen), None, view(chosen).prefixes)
    if chosen in (None, "", stored.profile.id):
        unit, targets = stored, entries.link_targets(visit.db, slug)
    else:
        unit, targets = _converted(visit, stored, slug, chosen)

    def page() -> Response:
        slugs = [slug.rsplit("/", up)[0] for up in range(slug.count("/"), 0, -1)]
        return visit.render(
            "record.html",
            iri=iri,
            slug=slug,
            unit=unit,
            stored=stored,
            above=[(other, family[other].title) for other in slugs if other in family],
            holders=visit.values(iri, BM + "heldBy"),
            sections=Card(visit, targets).sections(unit),
            timeline=timeline.timeline(family, visit.lang),
            parts=timeline.parts(family, stored),
            neighbours=relations.neighbours(visit, iri),
            profiles=[p for p in visit.profiles().values() if crosswalk(stored.profile, p).level(stored.level)],
            markup=documents.schema_markup(own(), iri),
        )

    return documents.represent(
        visit, own if unit is stored else lambda: _converted_triples(visit, iri, unit, targets), page
    )


@router.get("/resource/{rest:path}")
@router.get("/agent/{rest:path}")
@router.get("/place/{rest:path}")
@router.get("/term/{rest:path}")
def described(request: Request) -> Response:
    with visiting(request) as visit:
        path = documents.split_suffix(visit.path)[0]
        slug = path.removeprefix("resource/")
        try:
            iri = documents.known(visit, visit.base + path)
        except Refusal:
            if moved := entries.successor(visit.db, path):
                return RedirectResponse(visit.link(f"resource/{moved}{visit.path.removeprefix(path)}"), 303)
            if entries.was_removed(visit.db, slug):
                raise Refusal(410, "This record has been removed.", "该记录已被移除。") from None
            raise
        if "#" in path:
            raise not_found()
        if path.startswith(NAMED_SPACES) and BM + "Resource" not in visit.values(iri, RDF + "type"):
            return documents.represent(
                visit, lambda: documents.with_inbound(visit, iri), lambda: _node_page(visit, iri)
            )
        return _record(visit, slug)
