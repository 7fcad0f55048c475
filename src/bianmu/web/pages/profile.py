"""The profiles, with their blank workbooks, XML schemas and shapes."""

import io

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response

from bianmu.formats.tabular.template import OBLIGATIONS, write_template
from bianmu.formats.xml.schema import schema
from bianmu.graph.iris import prologue
from bianmu.graph.profiles import profile_turtle
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import PREFIXES, SHAPES, short
from bianmu.model.profile import Element, Profile
from bianmu.model.rules import RULES, SEVERITIES
from bianmu.model.statements import parse_turtle
from bianmu.validation.shapes import shapes, shapes_turtle
from bianmu.web import documents
from bianmu.web.downloads import attachment
from bianmu.web.request import CatalogRequest, reading_catalog

router = APIRouter(include_in_schema=False)


def _triples_in(turtle: str) -> list[ox.Triple]:
    return [quad.triple for quad in parse_turtle(turtle, "b")]


def _starts_section(element: Element) -> bool:
    """Whether it is the first numbered element under one of the standard's top headings."""
    parent = element.parent
    if parent is None:
        return True
    return parent.implied and parent.parent is None and element is parent.children[0]


def _linked_vocabulary(element: Element) -> str:
    """The vocabulary that an element's name links to. A heading is free, so it has none."""
    if not element.vocabulary or element.kind is Kind.HEADING:
        return ""
    return element.term_list or element.vocabulary


def _profile_page(request: CatalogRequest, profile: Profile) -> Response:
    return request.render(
        "profile.html",
        profile=profile,
        obligations=OBLIGATIONS,
        starts_section=_starts_section,
        linked_vocabulary=_linked_vocabulary,
        short=short,
    )


def _shape_triples(request: CatalogRequest, profile: Profile) -> list[ox.Triple]:
    turtle = shapes_turtle(profile, internal=False)
    if request.site.internal:
        turtle += shapes_turtle(profile, internal=True)
    return _triples_in(turtle)


def _shapes_page(request: CatalogRequest, profile: Profile) -> Response:
    shown = [shape for shape in shapes(profile).values() if request.site.internal or not shape.internal]
    return request.render("shapes.html", profile=profile, shapes=shown, severities=SEVERITIES, rules=RULES)


@router.get("/profile")
def all_profiles(http: Request) -> Response:
    with reading_catalog(http) as request:
        return request.render("profiles.html", profiles=list(request.profiles().values()))


@router.get("/profile/{name}")
def one_profile(http: Request, name: str) -> Response:
    with reading_catalog(http) as request:
        if name.endswith(".xlsx"):
            out = io.BytesIO()
            write_template(request.profile(name.removesuffix(".xlsx")), out, request.lang)
            return attachment(out.getvalue(), name)
        if name.endswith(".xsd"):
            return Response(schema(request.profile(name.removesuffix(".xsd"))), media_type="application/xml")
        profile = request.profile(documents.split_suffix(name).stem)
        return documents.represent(
            request,
            triples=lambda: _triples_in(prologue(request.base) + profile_turtle(profile)),
            page=lambda: _profile_page(request, profile),
        )


@router.get("/shapes/{name}")
def profile_shapes(http: Request, name: str) -> Response:
    with reading_catalog(http) as request:
        profile = request.profile(documents.split_suffix(name).stem)
        return documents.represent(
            request,
            triples=lambda: _shape_triples(request, profile),
            page=lambda: _shapes_page(request, profile),
            prefixes=PREFIXES | {"shape": f"{SHAPES}{profile.id}#"},
        )
