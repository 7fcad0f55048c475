"""Lists of records, a page at a time."""

from collections.abc import Iterable
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

from bianmu.model import pinyin
from bianmu.model.namespaces import BM, PROFILE
from bianmu.web.errors import PastLastPage
from bianmu.web.request import CatalogRequest

Item = TypeVar("Item")
PAGE_SIZE = 100


class Page(NamedTuple, Generic[Item]):
    items: list[Item]
    more: bool  # whether a page follows


class ListedRecord(NamedTuple):
    title: str
    href: str | None
    level: str  # with the name of its profile
    year: str
    episode: str


def page_start(request: CatalogRequest, total: int, page_size: int) -> int:
    """How many items come before the page that was asked for. One past the end leads to the last."""
    start = (request.page_number - 1) * page_size
    if start and start >= total:
        raise PastLastPage((total - 1) // page_size + 1)
    return start


def cut_page(request: CatalogRequest, items: Iterable[Item]) -> Page[Item]:
    """The page that was asked for. Only one item past its end is fetched."""
    fetched = list(islice(items, request.page_number * PAGE_SIZE + 1))
    start = page_start(request, len(fetched), PAGE_SIZE)
    return Page(fetched[start : start + PAGE_SIZE], more=len(fetched) > start + PAGE_SIZE)


def level_name(request: CatalogRequest, iri: str) -> str:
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
            level=level_name(request, iri),
            year=request.graph.value(iri, BM + "year"),
            episode=request.graph.value(iri, BM + "episodeNumber"),
        )
        for iri in iris
    ]


def by_year(records: Iterable[ListedRecord]) -> list[ListedRecord]:
    def place(record: ListedRecord) -> tuple[str, ...]:
        return record.year, record.episode.zfill(9), pinyin.sort_key(record.title), record.title, record.href or ""

    return sorted(records, key=place)
