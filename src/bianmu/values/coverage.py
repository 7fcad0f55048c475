"""Places and periods, including DCMI's Point and Period."""

import re
from decimal import Decimal

from bianmu.model.folding import narrow
from bianmu.model.namespaces import BM
from bianmu.model.text import Text
from bianmu.values.date import read_date
from bianmu.values.identifier import SCHEMES, coded
from bianmu.values.typed import Context, Term, Typed, plain

_COMPONENT = re.compile(r"(?:period\s+|point\s+)?(name|start|end|east|north)\s*[=:＝：]\s*(.*)", re.IGNORECASE)
_YEARS = re.compile(r"(-?\d{3,4})年?\s*[-~/—至到]+\s*(-?\d{3,4})年?")


def _components(text: str) -> dict[str, str]:
    matches = (_COMPONENT.fullmatch(part.strip()) for part in re.split("[;；]", text))
    return {match[1].lower(): match[2] for match in matches if match and match[2]}


def place(text: str, context: Context) -> Typed:
    parts = _components(text) if "point" in context.element.rules.get("schemes", "") else {}
    if "east" not in parts and "north" not in parts:
        typed = coded(text, context)
        typed.term = Term("place", text)
        if context.scheme.endswith("/point"):
            typed.remarks = (("scheme", Text("a Point needs east= and north=", "Point 须有 east= 和 north=")),)
        return typed
    typed = Typed(text, Term("place", parts.get("name", text)), keeps_wording=True, scheme=SCHEMES + "/point")
    written = [narrow(parts.get(axis, "")) for axis in ("north", "east")]
    if not all(re.fullmatch(r"[+-]?[0-9]{1,3}(\.[0-9]{1,15})?", number) for number in written):
        typed.remarks = (("scheme", Text("east and north must be numbers of degrees", "east 和 north 须为度数")),)
        return typed
    north, east = map(Decimal, written)
    if abs(north) > 90 or abs(east) > 180:
        why = Text("no such point on Earth; are east and north swapped?", "该坐标不存在，east 与 north 是否写反？")
        typed.remarks = (("scheme", why),)
    else:
        typed.extras = (
            (BM + "latitude", Term("decimal", f"{north.normalize() + 0:f}")),
            (BM + "longitude", Term("decimal", f"{east.normalize() + 0:f}")),
        )
    return typed


def _year(text: str) -> int | None:
    if re.fullmatch(r"-?[0-9]{1,4}", narrow(text)):
        return int(narrow(text))
    date = read_date(text)
    return int(date.text[:4]) if date.valid and date.term else None


def period(text: str, context: Context) -> Typed:
    typed, parts = plain(text), _components(text)
    if not parts:
        if context.scheme.endswith("/period"):
            typed.remarks = (("scheme", Text("a Period needs start= or end=", "Period 须有 start= 或 end=")),)
        if years := _YEARS.fullmatch(narrow(text)):
            parts = {"start": years[1], "end": years[2]}
        else:
            parts = {"name": text} if _year(text) is None else {"start": text, "end": text}
        if context.scheme.endswith("/w3cdtf") and "name" in parts:
            typed.remarks = (("scheme", Text("not a W3CDTF date", "不是 W3CDTF 日期")),)
    bounds = {side: _year(parts[side]) for side in ("start", "end") if side in parts}
    start, end = bounds.get("start"), bounds.get("end")
    if None in bounds.values():
        typed.remarks += (("scheme", Text("start and end must be years or dates", "start 和 end 须为年份或日期")),)
    elif start is not None and end is not None and start > end:
        typed.remarks += (("order", Text("it ends before it starts", "结束早于开始")),)
    typed.extras = tuple((f"{BM}{side}Year", Term("integer", str(y))) for side, y in bounds.items() if y is not None)
    if "name" in parts:
        typed.extras += ((BM + "periodName", Term("string", parts["name"].strip())),)
    return typed
