"""Counts, years, bit rates and yes-or-no values."""

import re
from decimal import Decimal

from bianmu.model.folding import label_key, narrow, simplified
from bianmu.model.text import Text
from bianmu.values.typed import UNKNOWN, Context, Term, Typed, interpreted, invalid

_DIGITS = {c: i for i, c in enumerate("〇一二三四五六七八九")} | {"零": 0, "○": 0, "两": 2}
_UNITS = {"十": 10, "百": 100, "千": 1000, "廿": 20, "卅": 30}
_NUMERAL = re.compile(f"[{''.join(_DIGITS)}{''.join(_UNITS)}]+")
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}(?!\d))")
_COUNT = re.compile(r"(?:第|共|全|总|no\.?)?([0-9]{1,15})(?:\.0+)?(?:[集部期届次季辑回场年]|年度)?[全完]?")
_YEAR = re.compile(r"(-|公元前|前|公元)?([0-9]{1,4})(?:\.0+)?(?:年度?)?(bce?|ce|ad)?")
_RATE = re.compile(r"([0-9]{1,12}(?:\.[0-9]{1,9})?)(?:([kmg]?)(?:bps|b/s|bits?/s)|([kmg]))?")
_SCALE = {"": 0, "k": 3, "m": 6, "g": 9}
_YES = frozenset(("有", "是", "1", "1.0", "true", "yes", "y", "√"))
_NO = frozenset(("无", "否", "没有", "0", "0.0", "false", "no", "n", "×"))


def _numeral(match: re.Match[str]) -> str:
    word = match[0]
    if not any(c in _UNITS for c in word):
        return "".join(str(_DIGITS[c]) for c in word)
    total = digit = 0
    for character in word:
        if character in _UNITS:
            total, digit = total + (digit or 1) * _UNITS[character], 0
        else:
            digit = _DIGITS[character]
    return str(total + digit)


def with_digits(text: str) -> str:
    """Text in lower case, with full-width digits and Chinese numerals (二〇〇二, 十六) as ASCII digits."""
    return text.lower() if text.isascii() else _NUMERAL.sub(_numeral, simplified(narrow(text)).lower())


def _compact(text: str) -> str:
    spaced = _THOUSANDS.sub("", with_digits(text))
    return spaced if re.search(r"\d\s+\d", spaced) else "".join(spaced.split())


def _whole(number: int, context: Context) -> Typed:
    if number == 0 and "zero-unknown" in context.element.rules:
        return UNKNOWN
    return Typed(str(number), Term("integer", str(number)))


def integer(text: str, context: Context) -> Typed:
    match = _COUNT.fullmatch(_compact(text))
    return _whole(int(match[1]), context) if match else invalid(text, Text("expected a whole number", "应为整数"))


def year(text: str, context: Context) -> Typed:
    match = _YEAR.fullmatch(_compact(text))
    if not match:
        return invalid(
            text, Text("expected a year such as 1999, or -210 for 210 BCE", "应为年份，如 1999，公元前写作 -210")
        )
    before = match[1] in ("-", "公元前", "前") or (match[3] or "").startswith("b")
    return _whole(-int(match[2]) if before else int(match[2]), context)


def bit_rate(text: str, context: Context) -> Typed:
    rules = context.element.rules
    unit = rules.get("unit", "Kbps")
    match = _RATE.fullmatch(_compact(text))
    if not match:
        return invalid(text, Text(f"expected a number of {unit}", f"应为以 {unit} 为单位的数值"))
    own = unit[0].lower()
    written = next((prefix for prefix in (match[2], match[3]) if prefix is not None), own)
    number = Decimal(match[1]).scaleb(_SCALE[written] - _SCALE[own])
    if not number and "zero-unknown" in rules:
        return UNKNOWN
    digits = f"{number.normalize():f}"
    remarks = interpreted(f"converted to {unit}", f"已换算为 {unit}") if written != own else ()
    return Typed(f"{digits} {unit}" if "write-unit" in rules else digits, Term("decimal", digits), remarks=remarks)


def boolean(text: str, context: Context) -> Typed:
    word = "" if text.startswith("-") else label_key(text)
    if word not in _YES and word not in _NO:
        return invalid(text, Text("expected 有 or 无", "应为“有”或“无”"))
    return Typed("有", Term("boolean", "true")) if word in _YES else Typed("无", Term("boolean", "false"))
