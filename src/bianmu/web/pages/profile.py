"""The profiles, with their templates, schemas and shapes."""

import io
from collections.abc import Iterator

import pyoxigraph as ox
from fastapi import APIRouter, Request, Response

from bianmu.formats.tabular.template import OBLIGATIONS, write_template
from bianmu.formats.xml.schema import schema
from bianmu.graph.iris import prologue
from bianmu.graph.profiles import profile_turtle
from bianmu.model import finding
from bianmu.model.namespaces import PREFIXES, SHAPES, short
from bianmu.model.profile import Profile
from bianmu.model.statements import parse_turtle
from bianmu.validation.shapes import shapes, shapes_turtle
from bianmu.web import documents
from bianmu.web.downloads import attachment
from bianmu.web.errors import not_found
from bianmu.web.request import Visit, visiting

router = APIRouter(include_in_schema=False)


def _parsed(turtle: str) -> Iterator[ox.Triple]:
    return (quad.triple for quad in parse_turtle(turtle, "b"))


def _profile(visit: Visit, name: str) -> Profile:
    if name not in visit.profiles():
        raise not_found()
    return visit.profiles()[name]


@router.get("/profile")
def profiles(request: Request) -> Response:
    with visiting(request) as visit:
        return visit.render("profiles.html", profiles=list(visit.profiles().values()))


@router.get("/profile/{name}")
def profile(request: Request, name: str) -> Response:
    with visiting(request) as visit:
        if name.endswith(".xlsx"):
            out = io.BytesIO()
            write_template(_profile(visit, name.removesuffix(".xlsx")), out, visit.lang)
            return attachment(out.getvalue(), name)
        if name.endswith(".xsd"):
            return Response(schema(_profile(visit, name.removesuffix(".xsd"))), media_type="application/xml")
        found = _profile(visit, documents.split_suffix(name)[0])
        return documents.represent(
            visit,
            lambda: _parsed(prologue(visit.base) + profile_turtle(found)),
            lambda: visit.render("profile.html", profile=found, obligations=OBLIGATIONS, short=short),
        )


@router.get("/shapes/{name}")
def profile_shapes(request: Request, name: str) -> Response:
    with visiting(request) as visit:
        found = _profile(visit, documents.split_suffix(name)[0])
        return documents.represent(
            visit,
            lambda: _parsed(
                shapes_turtle(found, internal=False) + shapes_turtle(found, internal=True) * visit.site.internal
            ),
            lambda: visit.render(
                "shapes.html",
                finding=finding,
                profile=found,
                shapes=[s for s in shapes(found).values() if visit.site.internal or not s.internal],
            ),
            PREFIXES | {"shape": f"{SHAPES}{found.id}#"},
        )
