"""A workbook's values as the texts that its user sees."""

import datetime

from bianmu.formats.assembly.splitting import trim
from bianmu.formats.tabular.excel import number_formats
from bianmu.formats.tabular.excel.details import Details, Place
from bianmu.formats.tabular.sheet import Moment
from bianmu.values.timecode import clock_text

_DAY = 86_400  # seconds
_DAY_ZERO = datetime.datetime(1899, 12, 30)  # of Excel's calendar, from March 1900 on
_DAY_ZERO_OF_1904 = datetime.datetime(1904, 1, 1)
_AFTER_FALSE_LEAP_DAY = datetime.datetime(1900, 3, 1)
_FIRST_REAL_DATE = 32  # a time past 24 hours, in a format without [h], is a date in the calendar's first days
_FIRST_ROUNDED = 10**15  # Excel keeps 15 digits
_LAST_DATE = 2_957_000


class Texts:
    """Of one sheet."""

    def __init__(self, details: Details, *, from_1904: bool) -> None:
        self._details = details
        self._day_zero = _DAY_ZERO_OF_1904 if from_1904 else _DAY_ZERO

    def of(self, value: object, place: Place) -> str:
        if isinstance(value, str):
            return trim(value)
        if isinstance(value, bool):
            return str(value)
        if isinstance(value, int | float):
            return self._of_number(value, place)
        if isinstance(value, datetime.time):
            seconds = value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6
            return self._moment(clock_text(seconds), seconds / _DAY, place)
        if isinstance(value, datetime.timedelta):
            return self._moment(clock_text(value.total_seconds()), value.total_seconds() / _DAY, place)
        assert isinstance(value, datetime.date)
        return self._of_date(value, place)

    def _of_number(self, number: float, place: Place) -> str:
        code = self._details.codes.get(place, "")
        if code and number_formats.is_date_or_time(code) and 0 <= number < _LAST_DATE:
            return self._of_serial(number, self._at(number), place)  # under a format that the library doesn't know
        if abs(number) >= _FIRST_ROUNDED:
            return f"{number:.14E}"
        plain = str(int(number)) if float(number).is_integer() else f"{number:.15g}"
        return (code and number_formats.padded(number, code)) or plain

    def _of_date(self, date: datetime.date, place: Place) -> str:
        moment = date if isinstance(date, datetime.datetime) else datetime.datetime.combine(date, datetime.time())
        serial = (moment - self._day_zero).total_seconds() / _DAY
        if _DAY_ZERO < moment < _AFTER_FALSE_LEAP_DAY and self._day_zero == _DAY_ZERO:
            serial -= 1
        return self._of_serial(serial, moment, place)

    def _of_serial(self, serial: float, moment: datetime.datetime, place: Place) -> str:
        if 0 <= serial < _FIRST_REAL_DATE:
            return self._moment(clock_text(serial * _DAY), serial, place)
        text = str(moment).removesuffix(" 00:00:00")
        return self._moment(number_formats.as_precise_as_shown(text, self._details.codes.get(place, "")), serial, place)

    def _at(self, serial: float) -> datetime.datetime:
        return self._day_zero + datetime.timedelta(seconds=round(serial * _DAY))

    def _moment(self, text: str, serial: float, place: Place) -> Moment:
        def find_shown() -> str:
            return number_formats.shown(self._at(serial), serial, self._details.any_code(place))

        code = self._details.codes.get(place)
        return Moment.of(text, serial, find_shown, hides_year=bool(code and number_formats.hides_year(code)))
