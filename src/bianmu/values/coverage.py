"""Places and periods, including DCMI's Point and Period."""

import re
from decimal import Decimal

from bianmu.model.folding import narrow
from bianmu.model.namespaces import BM
from bianmu.model.phrases import Phrase
from bianmu.model.rules import Rule
from bianmu.values.date import read_date
from bianmu.values.identifier import SCHEMES, coded
from bianmu.values.typed import Context, Datum, Extra, Form, Typed, plain

_COMPONENT = re.compile(r"(?:period\s+|point\s+)?(name|start|end|east|north)\s*[=:＝：]\s*(.*)", re.IGNORECASE)
_YEARS = re.compile(r"(-?\d{3,4})年?\s*[-~/—至到]+\s*(-?\d{3,4})年?")
_DEGREES = re.compile(r"[+-]?[0-9]{1,3}(\.[0-9]{1,15})?")


def _components(text: str) -> dict[str, str]:
    """The parts of DCMI's notation, as in `name=…; start=…`."""
    components = {}
    for part in re.split("[;；]", text):
        match = _COMPONENT.fullmatch(part.strip())
        if match and match[2]:
            components[match[1].lower()] = match[2]
    return components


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


def place(text: str, context: Context) -> Typed:
    if "point" in context.element.rules.schemes:
        components = _components(text)
        if "east" in components or "north" in components:
            return _point(text, components)
    typed = coded(text, context)
    typed.datum = Datum(Form.PLACE, text)
    if context.scheme.endswith("/point"):
        typed.remark(Rule.SCHEME, Phrase.POINT_INCOMPLETE.fill())
    return typed


def _year(text: str) -> int | None:
    if re.fullmatch(r"-?[0-9]{1,4}", narrow(text)):
        return int(narrow(text))
    date = read_date(text)
    return int(date.text[:4]) if date.valid and date.datum else None


def _implied_components(text: str) -> dict[str, str]:
    """A period in everyday writing: a range of years, one year or date, or else a name."""
    if years := _YEARS.fullmatch(narrow(text)):
        return {"start": years[1], "end": years[2]}
    if _year(text) is None:
        return {"name": text}
    return {"start": text, "end": text}


def _add_years(typed: Typed, components: dict[str, str]) -> None:
    years = {side: _year(components[side]) for side in ("start", "end") if side in components}
    start, end = years.get("start"), years.get("end")
    if None in years.values():
        typed.remark(Rule.SCHEME, Phrase.PERIOD_NOT_YEARS.fill())
    elif start is not None and end is not None and start > end:
        typed.remark(Rule.ORDER, Phrase.PERIOD_ENDS_FIRST.fill())
    for side, year in years.items():
        if year is not None:
            typed.extras += (Extra(f"{BM}{side}Year", Datum(Form.INTEGER, str(year))),)


def period(text: str, context: Context) -> Typed:
    typed = plain(text)
    components = _components(text)
    if not components:
        components = _implied_components(text)
        if context.scheme.endswith("/period"):
            typed.remark(Rule.SCHEME, Phrase.PERIOD_INCOMPLETE.fill())
        elif context.scheme.endswith("/w3cdtf") and "name" in components:
            typed.remark(Rule.SCHEME, Phrase.NOT_W3CDTF.fill())
    _add_years(typed, components)
    if "name" in components:
        typed.extras += (Extra(BM + "periodName", Datum(Form.STRING, components["name"].strip())),)
    return typed
