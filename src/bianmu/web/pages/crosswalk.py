"""The crosswalk between two profiles."""

from fastapi import APIRouter, Request, Response

from bianmu.crosswalk import routes, table
from bianmu.web.downloads import attachment
from bianmu.web.pages.profile import _profile
from bianmu.web.request import visiting

router = APIRouter(include_in_schema=False)


@router.get("/crosswalk")
@router.get("/crosswalk/{source}/{target}")
def crosswalk(request: Request) -> Response:
    with visiting(request) as visit:
        first, *_, last = visit.profiles()
        source = request.path_params.get("source") or request.query_params.get("from", first)
        target = request.path_params.get("target") or request.query_params.get("to", last)
        walk = routes.crosswalk(_profile(visit, source), _profile(visit, target.removesuffix(".tsv")))
        if target.endswith(".tsv"):
            return attachment(table.sssom(walk).encode(), f"{walk.source.id}-{walk.target.id}.sssom.tsv")
        return visit.render(
            "crosswalk.html",
            walk=walk,
            rows=table.rows(walk),
            unfilled=table.unfilled(walk),
            relations=table.RELATIONS,
            profiles=visit.profiles(),
        )
