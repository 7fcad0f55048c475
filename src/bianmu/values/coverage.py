"""Places and periods, including DCMI's Point and Period."""

import re
from decimal import Decimal
from typing import NamedTuple

from bianmu.model.datafiles import word_lists
from bianmu.model.folding import narrow
from bianmu.model.namespaces import BM
from bianmu.model.phrases import Phrase
from bianmu.model.rules import Rule
from bianmu.values.areas.area import full_name
from bianmu.values.areas.paths import placed
from bianmu.values.dates.edtf import as_range_of_years
from bianmu.values.dates.plain import read_date
from bianmu.values.dates.uncertain import read_uncertain
from bianmu.values.dates.when import NoDate
from bianmu.values.identifier import SCHEMES, coded
from bianmu.values.typed import Context, Datum, Extra, Form, Typed, plain

_COMPONENT = re.compile(r"(?:period\s+|point\s+)?(name|start|end|east|north)\s*[=:＝：]\s*(.*)", re.IGNORECASE)
_SCHEME = re.compile(r"scheme\s*[=＝]", re.IGNORECASE)
_YEARS = re.compile(r"(-?\d{3,4})年?\s*[-~/—至到]+?\s*(-?\d{3,4})年?")
_SHORTEST_PATH = 4  # characters. With fewer, a check needn't load the tables of areas
_DEGREES = re.compile(r"[+-]?[0-9]{1,3}(\.[0-9]{1,15})?")


class _Years(NamedTuple):
    start: int | None
    end: int | None


def _components(text: str) -> dict[str, str]:
    """The parts of DCMI's notation, as in `name=…; start=…`."""
    components = {}
    for part in re.split("[;；]", text):
        match = _COMPONENT.fullmatch(part.strip())
        if match and match[2]:
            components[match[1].lower()] = match[2]
    return components


def readable(text: str) -> str:
    """A value in DCMI's notation as a person would write it. Any other text, or one with other parts, is unchanged."""
    components = _components(text)
    parts = [part for part in re.split("[;；]", text) if part.strip() and not _SCHEME.match(part.strip())]
    if not components or len(components) != len(parts):
        return text
    details = [components[axis] + mark for axis, mark in (("north", "°N"), ("east", "°E")) if axis in components]
    if "start" in components or "end" in components:
        details.append(f"{components.get('start', '')} – {components.get('end', '')}".strip())
    name = components.get("name", "")
    return f"{name}（{', '.join(details)}）" if name and details else name or ", ".join(details)


def _degrees(number: Decimal) -> Datum:
    without_signed_zero = number.normalize() + 0
    return Datum(Form.DECIMAL, f"{without_signed_zero:f}")


def _point(text: str, components: dict[str, str]) -> Typed:
    typed = Typed(text, Datum(Form.PLACE, components.get("name", text)), keeps_wording=True, scheme=SCHEMES + "/point")
    written = [narrow(components.get(axis, "")) for axis in ("north", "east")]
    if not all(map(_DEGREES.fullmatch, written)):
        typed.remark(Rule.SCHEME, Phrase.POINT_NOT_DEGREES.fill())
        return typed
    north, east = map(Decimal, written)
    if abs(north) > 90 or abs(east) > 180:
        typed.remark(Rule.SCHEME, Phrase.POINT_OFF_EARTH.fill())
        return typed
    typed.extras = (Extra(BM + "latitude", _degrees(north)), Extra(BM + "longitude", _degrees(east)))
    return typed


def _with_path_checked(typed: Typed, name: str) -> Typed:
    if len(name) >= _SHORTEST_PATH and not name.isascii() and (outside := placed(name).outside):
        inner, outer = map(full_name, outside)
        typed.remark(Rule.PLACE, Phrase.NOT_IN_AREA.fill(inner=inner, outer=outer))
    return typed


def place(text: str, context: Context) -> Typed:
    if "point" in context.element.rules.schemes:
        components = _components(text)
        if "east" in components or "north" in components:
            return _with_path_checked(_point(text, components), components.get("name", ""))
    typed = coded(text, context)
    typed.datum = Datum(Form.PLACE, text)
    if context.scheme.endswith("/point"):
        typed.remark(Rule.SCHEME, Phrase.POINT_INCOMPLETE.fill())
    return _with_path_checked(typed, text)


def _plain_years(folded: str) -> _Years | None:
    """Read one year or two, where -221 is 221 BCE. -0221 is left to EDTF, in which it is 222 BCE."""
    if folded.startswith("-0"):
        return None
    if re.fullmatch(r"-?[0-9]{1,4}年?", folded):
        return _Years(int(folded.rstrip("年")), int(folded.rstrip("年")))
    years = _YEARS.fullmatch(as_range_of_years(folded) or folded)
    if years is None:
        return None
    start, end = int(years[1]), int(years[2])
    return _Years(start, abs(end) if start > 0 else end)  # the second dash of 1937--1945 is no sign


def _years(text: str) -> _Years | None:
    """The first and the last year of a date, a range or a named period, either of which may be open."""
    if years := _plain_years(narrow(text)):
        return years
    date = read_date(text)
    if date.year is not None:
        return _Years(date.year, date.year)
    try:
        when = read_uncertain(text)
    except NoDate:
        return None
    return _Years(when.first, when.last) if when else None


def _year_extras(years: _Years) -> tuple[Extra, ...]:
    sides = {BM + "startYear": years.start, BM + "endYear": years.end}
    return tuple(Extra(iri, Datum(Form.INTEGER, str(year))) for iri, year in sides.items() if year is not None)


def _stated_years(typed: Typed, components: dict[str, str]) -> _Years:
    stated = {side: _years(components[side]) for side in ("start", "end") if side in components}
    if None in stated.values():
        typed.remark(Rule.SCHEME, Phrase.PERIOD_NOT_YEARS.fill())
    start, end = stated.get("start"), stated.get("end")
    return _Years(start.start if start else None, end.end if end else None)


def _is_only_years(text: str) -> bool:
    """Anything more is worth keeping as the period's name."""
    return bool(re.fullmatch(r"[-\d\s./~—至到年月日公元前]+", narrow(text))) or read_date(text).year is not None


def _years_of_name(name: str) -> _Years:
    """Of a part of a long time, such as 21世纪初 or 北宋末年, only the end that it touches is known."""
    start, end = _years(name) or _Years(None, None)
    words = word_lists("dates")
    is_long = start is not None and end is not None and end - start >= 10
    if not is_long or not name.endswith(tuple(words["parts"])):
        return _Years(start, end)
    is_early = name.endswith(tuple(words["early_parts"]))
    is_late = name.endswith(tuple(words["late_parts"]))
    return _Years(start if is_early else None, end if is_late else None)


def _remark_on_short_range(typed: Typed) -> None:
    if years := as_range_of_years(narrow(typed.text)):
        typed.remark(Rule.INTERPRETED, Phrase.RANGE_OF_YEARS.fill(years=years))


def period_name(text: str) -> Typed:
    """The name of a period that is given no years, with those that it implies, as 唐代 does."""
    typed = plain(text)
    typed.extras = _year_extras(_years_of_name(text))
    typed.keeps_wording = bool(typed.extras)  # its note then shows that the years were not written
    _remark_on_short_range(typed)
    return typed


def period(text: str, context: Context) -> Typed:
    typed = plain(text)
    components = _components(text)
    name = components.get("name", "").strip()
    if "start" in components or "end" in components:
        years = _stated_years(typed, components)
    else:
        years = _years_of_name(name or text)
    if not components:
        name = "" if any(year is not None for year in years) and _is_only_years(text) else text
        if context.scheme.endswith("/period"):
            typed.remark(Rule.SCHEME, Phrase.PERIOD_INCOMPLETE.fill())
        elif context.scheme.endswith("/w3cdtf") and name:
            typed.remark(Rule.SCHEME, Phrase.NOT_W3CDTF.fill())
    if years.start is not None and years.end is not None and years.start > years.end:
        typed.remark(Rule.ORDER, Phrase.PERIOD_ENDS_FIRST.fill())
    _remark_on_short_range(typed)
    typed.extras = _year_extras(years)
    if name:
        typed.extras += (Extra(BM + "periodName", Datum(Form.STRING, name)),)
    return typed
