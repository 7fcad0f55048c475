"""A query's results for people: named columns, labelled nodes, and a chart where the rows make one."""

from typing import NamedTuple

from bianmu.model.namespaces import short
from bianmu.web.jobs.queries import Cell, Table
from bianmu.web.pages import wording
from bianmu.web.pages.result_chart import ResultChart, result_chart
from bianmu.web.request import CatalogRequest
from bianmu.web.search import FacetLabels


class ShownCell(NamedTuple):
    text: str
    href: str | None = None
    written: str = ""  # what the results hold, where the text stands for that
    is_number: bool = False


class Column(NamedTuple):
    variable: str
    name: str


class ShownTable(NamedTuple):
    columns: list[Column]
    rows: list[list[ShownCell]]
    more: bool
    chart: ResultChart | None


def _node(request: CatalogRequest, iri: str) -> ShownCell:
    written = iri.removeprefix(request.base) if iri.startswith(request.base) else short(iri).strip("<>")
    record, _, group = iri.partition("#")
    text = written
    if request.graph.names(iri):
        text = request.label(iri)
    elif iri.startswith(request.base) and request.graph.names(record):
        text = f"{request.label(record)} #{group}"
    return ShownCell(text, request.href(iri), written)


def _shown(request: CatalogRequest, labels: FacetLabels, variable: str, cell: Cell) -> ShownCell:
    if cell.is_iri:
        return _node(request, cell.text)
    if variable in ("profile", "level"):
        return ShownCell(labels.of(variable, cell.text), written=cell.text)
    if variable in ("obligation", "use"):
        return ShownCell(wording.labels("codes", request.lang).get(cell.text, cell.text), written=cell.text)
    return ShownCell(cell.text, is_number=cell.number is not None)


def shown_table(request: CatalogRequest, table: Table) -> ShownTable:
    names = wording.labels("columns", request.lang)
    columns = [Column(variable, names.get(variable, variable)) for variable in table.header]
    labels = FacetLabels(request)
    rows = []
    for row in table.rows:
        rows.append([_shown(request, labels, variable, cell) for variable, cell in zip(table.header, row, strict=True)])
    texts = [[cell.text for cell in row] for row in rows]
    return ShownTable(columns, rows, table.more, None if table.is_graph else result_chart(table, texts))
