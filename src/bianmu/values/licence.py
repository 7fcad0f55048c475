"""A licence's term stays as written. Where it can be worked out, its last day is added."""

import calendar
import datetime
import re

from bianmu.model.namespaces import BM
from bianmu.values.dates.plain import read_date
from bianmu.values.number import with_digits
from bianmu.values.typed import Context, Datum, Extra, Form, Typed, plain

_LENGTH = re.compile(r"([0-9]{1,3})\s*(年|个月|years?|months?)")
_UNTIL = re.compile(r"(?:截止|截至|至|到)\s*(.+)|.*\d{4}.*?(?:/|至|到|~|—)\s*(\d{4}.*)")


def _day(text: str) -> datetime.date | None:
    date = read_date(text)
    if date.datum and date.datum.form is Form.DATE:
        return datetime.date.fromisoformat(date.text)
    return None


def _end_of_months(start: datetime.date, months: int) -> datetime.date | None:
    """The day before the anniversary, or the month's last where it has no such day."""
    year, months_into_year = divmod(start.year * 12 + start.month - 1 + months, 12)
    if not months or year > datetime.MAXYEAR:
        return None
    month = months_into_year + 1
    _, days = calendar.monthrange(year, month)
    if start.day > days:
        return datetime.date(year, month, days)
    return datetime.date(year, month, start.day) - datetime.timedelta(days=1)


def _last_day(text: str, start: datetime.date | None) -> datetime.date | None:
    if start and (length := _LENGTH.fullmatch(text)):
        months_each = 12 if length[2].startswith(("年", "y")) else 1
        return _end_of_months(start, int(length[1]) * months_each)
    if day := _day(text):
        return day
    if len(text) < 60 and (until := _UNTIL.fullmatch(text)):
        return _day(until[1] or until[2])
    return None


def licence_term(text: str, context: Context) -> Typed:
    typed = plain(text)
    if end := _last_day(with_digits(text), _day(context.beside)):
        typed.extras = (Extra(BM + "licenceEnd", Datum(Form.DATE, end.isoformat())),)
    return typed
