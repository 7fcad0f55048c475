"""The home page."""

from fastapi import APIRouter, Request, Response

from bianmu.store import datestamps
from bianmu.web.request import visiting

router = APIRouter()


@router.get("/", include_in_schema=False)
def home(request: Request) -> Response:
    with visiting(request) as visit:
        tally = datestamps.tally(visit.db)
        held = [
            (p, [(level, tally[p.id, level.id]) for level in p.levels.values() if (p.id, level.id) in tally])
            for p in visit.profiles().values()
        ]
        return visit.render("home.html", held=[pair for pair in held if pair[1]], total=sum(tally.values()))
