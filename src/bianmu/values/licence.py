"""A licence's term stays as written. Where it can be worked out, its last day is added."""

import calendar
import datetime
import re

from bianmu.model.namespaces import BM
from bianmu.values.date import read_date
from bianmu.values.number import with_digits
from bianmu.values.typed import Context, Term, Typed, plain

_LENGTH = re.compile(r"([0-9]{1,3})\s*(年|个月|years?|months?)")
_UNTIL = re.compile(r"(?:截止|截至|至|到)\s*(.+)|.*\d{4}.*?(?:/|至|到|~|—)\s*(\d{4}.*)")


def _day(text: str) -> datetime.date | None:
    date = read_date(text)
    return datetime.date.fromisoformat(date.text) if date.term and date.term.form == "date" else None


def _last_day(term: str, start: datetime.date | None) -> datetime.date | None:
    if start and (length := _LENGTH.fullmatch(term)):
        months = int(length[1]) * (12 if length[2].startswith(("年", "y")) else 1)
        year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
        if not months or year > datetime.MAXYEAR:
            return None
        days = calendar.monthrange(year, month + 1)[1]
        if start.day > days:
            return datetime.date(year, month + 1, days)
        return datetime.date(year, month + 1, start.day) - datetime.timedelta(days=1)
    until = _UNTIL.fullmatch(term) if len(term) < 60 else None
    return _day(term) or (_day(until[1] or until[2]) if until else None)


def licence_term(text: str, context: Context) -> Typed:
    typed = plain(text)
    if end := _last_day(with_digits(text), _day(context.beside)):
        typed.extras = ((BM + "licenceEnd", Term("date", end.isoformat())),)
    return typed
