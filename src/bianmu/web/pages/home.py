"""The home page."""

from typing import NamedTuple

from fastapi import APIRouter, Request, Response

from bianmu.model.profile import Level, Profile
from bianmu.store import resources
from bianmu.web.request import reading_catalog

router = APIRouter(include_in_schema=False)


class LevelCount(NamedTuple):
    level: Level
    records: int


class Holding(NamedTuple):
    """What the catalogue holds in one profile."""

    profile: Profile
    levels: list[LevelCount]


@router.get("/")
def home(http: Request) -> Response:
    with reading_catalog(http) as request:
        tally = resources.tally(request.db, internal=request.site.internal)
        holdings = []
        for profile in request.profiles().values():
            levels = []
            for level in profile.levels.values():
                if (profile.id, level.id) in tally:
                    levels.append(LevelCount(level, tally[profile.id, level.id]))
            if levels:
                holdings.append(Holding(profile, levels))
        return request.render("home.html", holdings=holdings, total=sum(tally.values()))
