"""Lists of records, a page at a time."""

from collections.abc import Iterable
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

from bianmu.model.namespaces import BM, PROFILE
from bianmu.web.request import CatalogRequest

Item = TypeVar("Item")
_PAGE_SIZE = 100


class Page(NamedTuple, Generic[Item]):
    items: list[Item]
    more: bool  # whether a page follows


class ListedRecord(NamedTuple):
    title: str
    href: str | None
    level: str  # with the name of its profile
    year: str
    episode: str


def cut_page(request: CatalogRequest, items: Iterable[Item]) -> Page[Item]:
    """The page that was asked for. Only one item past its end is fetched."""
    start = (request.page_number - 1) * _PAGE_SIZE
    fetched = list(islice(items, start, start + _PAGE_SIZE + 1))
    return Page(fetched[:_PAGE_SIZE], more=len(fetched) > _PAGE_SIZE)


def _level_name(request: CatalogRequest, iri: str) -> str:
    for type_iri in request.graph.types(iri):
        if type_iri.startswith(PROFILE):
            profile_id, _, _ = type_iri.removeprefix(PROFILE).partition("#")
            return f"{request.profile_name(profile_id)} · {request.label(type_iri)}"
    return ""


def listed(request: CatalogRequest, iris: Iterable[str]) -> list[ListedRecord]:
    return [
        ListedRecord(
            title=request.label(iri),
            href=request.href(iri),
            level=_level_name(request, iri),
            year=request.graph.value(iri, BM + "year"),
            episode=request.graph.value(iri, BM + "episodeNumber"),
        )
        for iri in iris
    ]


def by_year(records: Iterable[ListedRecord]) -> list[ListedRecord]:
    return sorted(records, key=lambda record: (record.year, record.episode.zfill(9), record.title, record.href))
