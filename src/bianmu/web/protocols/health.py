"""The health check."""

from fastapi import APIRouter, Request
from pydantic import BaseModel

from bianmu.store import datestamps
from bianmu.web.request import visiting

router = APIRouter()


class Health(BaseModel):
    status: str
    records: int
    modified: str


@router.get("/health", summary="Whether the catalogue can be read")
def health(request: Request) -> Health:
    with visiting(request) as visit:
        return Health(
            status="ok", records=sum(datestamps.tally(visit.db).values()), modified=datestamps.extent(visit.db)[1]
        )
