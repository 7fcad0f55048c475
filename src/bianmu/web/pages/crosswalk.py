"""The crosswalk between two profiles, as a page or as SSSOM."""

from fastapi import APIRouter, Request, Response

from bianmu.crosswalk import routes, table
from bianmu.web.downloads import attachment
from bianmu.web.request import reading_catalog

router = APIRouter(include_in_schema=False)


@router.get("/crosswalk")
@router.get("/crosswalk/{source}/{target}")
def crosswalk(http: Request) -> Response:
    with reading_catalog(http) as request:
        profiles = request.profiles()
        first_id, *_, last_id = profiles
        source_id = http.path_params.get("source") or http.query_params.get("from", first_id)
        target_name = http.path_params.get("target") or http.query_params.get("to", last_id)
        source = request.profile(source_id)
        target = request.profile(target_name.removesuffix(".tsv"))
        walk = routes.crosswalk(source, target)
        if target_name.endswith(".tsv"):
            return attachment(table.sssom(walk).encode(), f"{source.id}-{target.id}.sssom.tsv")
        return request.render(
            "crosswalk.html",
            walk=walk,
            rows=table.correspondences(walk),
            unfilled=table.unfilled(walk),
            profiles=profiles,
        )
