"""What an uncertain date is read as."""

from typing import NamedTuple

from bianmu.model.phrases import Phrase
from bianmu.values.dates.eras import Years
from bianmu.values.typed import Datum, Form


class When(NamedTuple):
    edtf: str
    first: int | None  # the first year that it can be, and the last. -221 is 221 BCE
    last: int | None
    exact: Datum | None = None  # if it is one Gregorian day, month or year after all
    in_bare_digits: bool = True  # its year may then be a slip, which `parser.py` checks; not so 光绪 or 公元前


class NoDate(ValueError):
    """The text has a date's form, but names none."""

    def __init__(self, why: Phrase) -> None:
        self.why = why


def edtf_year(year: int) -> str:
    """EDTF has a year 0, which is 1 BCE."""
    counted = year if year > 0 else year + 1
    return f"{counted:04}" if counted >= 0 else f"-{-counted:04}"


def of_datum(datum: Datum, *, in_bare_digits: bool) -> When:
    year = int(datum.text[:4])
    return When(datum.text, year, year, datum, in_bare_digits)


def of_year(year: int) -> When:
    exact = Datum(Form.YEAR, edtf_year(year)) if year > 0 else None
    return When(edtf_year(year), year, year, exact, in_bare_digits=False)


def of_years(years: Years) -> When:
    edtf = f"{edtf_year(years.first)}/{edtf_year(years.last)}"
    return When(edtf, years.first, years.last, in_bare_digits=False)
