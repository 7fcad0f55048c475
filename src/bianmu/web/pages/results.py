"""A query's results for people: named columns, labelled nodes, and a chart where the rows make one."""

from typing import NamedTuple

from bianmu.model.datafiles import word_lists
from bianmu.model.namespaces import short
from bianmu.web.jobs.queries import Cell, Table
from bianmu.web.pages import charts, wording
from bianmu.web.pages.charts import Amount, Chart
from bianmu.web.request import CatalogRequest
from bianmu.web.search import FacetLabels

_MOST_BARS = 30
_YEARS = range(1800, 2101)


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
    chart: Chart | None
    charted: str  # the name of its numbers' column


def _node(request: CatalogRequest, iri: str) -> ShownCell:
    written = iri.removeprefix(request.base) if iri.startswith(request.base) else short(iri).strip("<>")
    text = request.label(iri) if request.graph.names(iri) else written
    return ShownCell(text, request.href(iri), written)


def _shown(request: CatalogRequest, labels: FacetLabels, variable: str, cell: Cell) -> ShownCell:
    if cell.is_iri:
        return _node(request, cell.text)
    if variable in ("profile", "level"):
        return ShownCell(labels.of(variable, cell.text), written=cell.text)
    if variable in ("obligation", "use"):
        return ShownCell(wording.labels("codes", request.lang).get(cell.text, cell.text), written=cell.text)
    return ShownCell(cell.text, is_number=cell.number is not None)


def _numbers(table: Table, place: int) -> list[float]:
    """Empty unless the column has a number in every row."""
    numbers = [row[place].number for row in table.rows]
    return [] if None in numbers else [number or 0 for number in numbers]


def _is_years(numbers: list[float]) -> bool:
    return bool(numbers) and all(number in _YEARS for number in numbers)


def _amounts_column(table: Table) -> int | None:
    """The first column that says how much. A year or a place in a sequence doesn't."""
    no_amounts = word_lists("site")["charts"]["no_amounts"]
    numeric = [place for place in range(len(table.header)) if _numbers(table, place)]
    for place in numeric:
        numbers = _numbers(table, place)
        labels_the_others = place == 0 and len(numeric) == len(table.header)
        is_year = _is_years(numbers) and place != numeric[-1]
        if table.header[place] not in no_amounts and not labels_the_others and not is_year and min(numbers) >= 0:
            return place
    return None


def _chart(table: Table, rows: list[list[ShownCell]], counted: int) -> Chart | None:
    """The columns before the numbers label them, or else the one after."""
    numbers = _numbers(table, counted)
    labelling = list(range(counted)) or [1]
    years = _numbers(table, labelling[0])
    if len(labelling) == 1 and _is_years(years) and len(set(years)) == len(years) and not table.more:
        step = 1 if any(year % 10 for year in years) else 10
        return charts.over_time(dict(zip(map(int, years), numbers, strict=True)), step)
    amounts = []
    for row, number in zip(rows[:_MOST_BARS], numbers, strict=False):
        words = dict.fromkeys(row[place].text for place in labelling if row[place].text)
        amounts.append(Amount(" · ".join(words) or "—", number))
    return charts.bars(amounts)


def shown_table(request: CatalogRequest, table: Table) -> ShownTable:
    names = wording.labels("columns", request.lang)
    columns = [Column(variable, names.get(variable, variable)) for variable in table.header]
    labels = FacetLabels(request)
    rows = []
    for row in table.rows:
        rows.append([_shown(request, labels, variable, cell) for variable, cell in zip(table.header, row, strict=True)])
    counted = _amounts_column(table) if len(columns) > 1 else None
    if counted is None:
        return ShownTable(columns, rows, table.more, None, "")
    return ShownTable(columns, rows, table.more, _chart(table, rows, counted), columns[counted].name)
