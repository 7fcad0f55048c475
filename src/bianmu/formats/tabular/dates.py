"""Dates like 03/04/2002, which one cell can't settle but its column may."""

from bianmu.formats.assembly.draft import Draft
from bianmu.formats.tabular.layout import Layout
from bianmu.formats.tabular.mapping import DateOrder
from bianmu.formats.tabular.sheet import Sheet
from bianmu.model.phrases import Phrase
from bianmu.model.record import Location
from bianmu.model.rules import Rule
from bianmu.values.dates.plain import year_last


class DateOrders:
    """Whether day or month comes first in each column of a sheet. A mapping's order overrules what a column shows."""

    def __init__(self, sheet: Sheet, stated: DateOrder | None) -> None:
        self._sheet = sheet
        self._stated = stated
        self._by_index: dict[int, DateOrder | None] = {}

    def settle(self, draft: Draft, layout: Layout, cells: list[str]) -> None:
        """Rewrite a row's ambiguous dates in place, year first, and report each."""
        for index, element in layout.date_elements.items():
            written = cells[index]
            date = year_last(written) if written else None
            if date is None or not date.is_ambiguous:
                continue
            order = self._order(index)
            if order is DateOrder.DAY_FIRST:
                cells[index] = f"{date.year}-{date.second:02}-{date.first:02}"
                how = Phrase.DAY_FIRST
            elif order is DateOrder.MONTH_FIRST:
                cells[index] = f"{date.year}-{date.first:02}-{date.second:02}"
                how = Phrase.MONTH_FIRST
            else:
                continue
            draft.remark(
                Rule.INTERPRETED, element.key, written, Location(draft.record.origin.row, index + 1), how.fill()
            )

    def _order(self, index: int) -> DateOrder | None:
        if index not in self._by_index:
            self._by_index[index] = self._shown_by_column(index)
        return self._stated or self._by_index[index]

    def _shown_by_column(self, index: int) -> DateOrder | None:
        """The order on which all the dates that can be read only one way agree."""
        orders = set()
        for row in self._sheet.rows():
            date = year_last(row.cell(index))
            if date is None:
                continue
            if date.first > 12 >= date.second:
                orders.add(DateOrder.DAY_FIRST)
            elif date.second > 12 >= date.first:
                orders.add(DateOrder.MONTH_FIRST)
        return orders.pop() if len(orders) == 1 else None
