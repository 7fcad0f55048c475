"""Choosing the chart for a query's results."""

from collections.abc import Sequence
from typing import NamedTuple

from bianmu.model.datafiles import word_lists
from bianmu.web.jobs.queries import Table
from bianmu.web.pages import charts
from bianmu.web.pages.charts import Amount, Chart

_MOST_BARS = 30
_YEARS = range(1800, 2101)


class ResultChart(NamedTuple):
    chart: Chart
    column: int  # of the amounts
    rows: int  # how many are drawn


def _numbers(table: Table, column: int) -> dict[int, float]:
    """By row. Empty if the column has anything but numbers and gaps."""
    cells = {place: row[column] for place, row in enumerate(table.rows) if row[column].text}
    numbers = {place: cell.number for place, cell in cells.items() if cell.number is not None}
    return numbers if len(numbers) == len(cells) else {}


def _is_years(table: Table, column: int) -> bool:
    numbers = _numbers(table, column).values()
    is_named_an_amount = table.header[column] in word_lists("site")["charts"]["amounts"]
    return bool(numbers) and not is_named_an_amount and all(number in _YEARS for number in numbers)


def _is_amounts(table: Table, column: int) -> bool:
    """A year or a place in a sequence doesn't say how much."""
    numbers = _numbers(table, column).values()
    if not numbers or table.header[column] in word_lists("site")["charts"]["no_amounts"]:
        return False
    return min(numbers) >= 0 and not _is_years(table, column)


def _amounts_column(table: Table) -> int | None:
    """The first that could be, unless it is needed to label the others."""
    columns = range(len(table.header))
    possible = [column for column in columns if _is_amounts(table, column)]
    if len(possible) == len(columns):
        possible = possible[1:]
    return possible[0] if possible else None


def _over_time(table: Table, labelling: int, counted: int) -> ResultChart | None:
    years = _numbers(table, labelling)
    if table.more or not _is_years(table, labelling) or len(set(years.values())) < len(years):
        return None
    by_year = {int(years[row]): number for row, number in _numbers(table, counted).items() if row in years}
    step = 1 if any(year % 10 for year in by_year) else 10
    return ResultChart(charts.over_time(by_year, step), counted, len(by_year))


def result_chart(table: Table, texts: Sequence[Sequence[str]]) -> ResultChart | None:
    """`texts` are the cells as they are shown. The columns before the amounts label them, or else the one after."""
    counted = _amounts_column(table)
    if counted is None:
        return None
    labelling = list(range(counted)) or [1]
    if len(labelling) == 1 and (over_time := _over_time(table, labelling[0], counted)):
        return over_time
    amounts = []
    for row, number in list(_numbers(table, counted).items())[:_MOST_BARS]:
        words = dict.fromkeys(texts[row][column] for column in labelling if texts[row][column])
        amounts.append(Amount(" · ".join(words) or "—", number))
    return ResultChart(charts.bars(amounts), counted, len(amounts))
