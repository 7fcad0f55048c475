"""The health check."""

from fastapi import APIRouter, Request
from pydantic import BaseModel

from bianmu.store import datestamps, resources
from bianmu.web.request import reading_catalog

router = APIRouter()


class Health(BaseModel):
    status: str
    records: int
    modified: str


@router.get("/health", summary="Whether the catalogue can be read")
def health(http: Request) -> Health:
    with reading_catalog(http) as request:
        records = sum(resources.tally(request.db, internal=request.site.internal).values())
        modified = datestamps.extent(request.db).latest
        return Health(status="ok", records=records, modified=modified)
