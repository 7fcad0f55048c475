"""Counts, years, bit rates and yes-or-no values."""

import re
from decimal import Decimal
from itertools import pairwise

from bianmu.model.datafiles import word_lists
from bianmu.model.folding import label_key, narrow, simplified
from bianmu.model.namespaces import local_name
from bianmu.model.phrases import Phrase
from bianmu.model.rules import Rule
from bianmu.values.typed import Context, Datum, Form, Typed, invalid, unknown

_DIGITS = {c: i for i, c in enumerate("〇一二三四五六七八九")} | {"零": 0, "○": 0, "两": 2}
_UNITS = {"十": 10, "百": 100, "千": 1000, "廿": 20, "卅": 30}
_NUMERAL = re.compile(f"[{''.join(_DIGITS)}{''.join(_UNITS)}]+")
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}(?!\d))")
_COUNT = re.compile(r"(?:第|共|全|总|no\.?)?([0-9]{1,15})(?:\.0+)?(?:[集部期届次季辑回场年]|年度)?[全完]?")
_YEAR = re.compile(r"(-|公元前|前|公元)?([0-9]{1,4})(?:\.0+)?(?:年度?)?(bce?|ce|ad)?")
_RATE = re.compile(r"([0-9]{1,12}(?:\.[0-9]{1,9})?)(?:([kmg]?)(?:bps|b/s|bits?/s)|([kmg]))?")
_SCALE = {"": 0, "k": 3, "m": 6, "g": 9}


def _is_vague(word: str) -> bool:
    """五六 is "five or six", as 三四十 and 十五六 are two numbers each. 一百五 may be 105 or 150."""
    digits = [_DIGITS.get(character) for character in word]
    neighbours = [(one, other) for one, other in pairwise(digits) if one and other]
    if any(character in _UNITS for character in word):
        return bool(neighbours) or (word[-2:-1] in ("百", "千") and bool(digits[-1]))
    return len(word) == 2 and any(other - one == 1 or (one, other) == (3, 5) for one, other in neighbours)


def _numeral(match: re.Match[str]) -> str:
    word = match[0]
    if _is_vague(word):
        return word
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
    """Text in lower case, with full-width digits and Chinese numerals (二〇〇二, 十六, not 五六) as ASCII digits."""
    return text.lower() if text.isascii() else _NUMERAL.sub(_numeral, simplified(narrow(text)).lower())


def _compact(text: str) -> str:
    spaced = _THOUSANDS.sub("", with_digits(text))
    return spaced if re.search(r"\d\s+\d", spaced) else "".join(spaced.split())


def _whole(number: int, context: Context) -> Typed:
    if number == 0 and context.element.rules.zero_unknown:
        return unknown()
    return Typed(str(number), Datum(Form.INTEGER, str(number)))


def integer(text: str, context: Context) -> Typed:
    match = _COUNT.fullmatch(_compact(text))
    if not match:
        return invalid(text, Phrase.EXPECTED_INTEGER.fill())
    return _whole(int(match[1]), context)


def impossible_year(text: str, number: int, context: Context) -> Typed | None:
    """The text left untyped, if its year is one that the element can't have."""
    possible = word_lists("dates")["possible_years"]
    first, last = possible.get(local_name(context.element.property), possible["other"])
    if first <= number <= last:
        return None
    return invalid(text, Phrase.IMPOSSIBLE_YEAR.fill(year=number, first=first, last=last))


def year(text: str, context: Context) -> Typed:
    match = _YEAR.fullmatch(_compact(text))
    if not match:
        return invalid(text, Phrase.EXPECTED_YEAR.fill())
    era_before, digits, era_after = match.groups()
    if era_before in ("-", "公元前", "前") or era_after in ("bc", "bce"):
        return _whole(-int(digits), context)
    if int(digits) and local_name(context.element.property) in word_lists("dates")["possible_years"]:
        return impossible_year(text, int(digits), context) or _whole(int(digits), context)
    return _whole(int(digits), context)


def bit_rate(text: str, context: Context) -> Typed:
    rules = context.element.rules
    unit = rules.unit or "Kbps"
    match = _RATE.fullmatch(_compact(text))
    if not match:
        return invalid(text, Phrase.EXPECTED_RATE.fill(unit=unit))
    written_number, prefix_of_unit, prefix_alone = match.groups()
    own_prefix = unit[0].lower()
    written_prefix = prefix_of_unit  # empty for bps
    if written_prefix is None:
        written_prefix = prefix_alone or own_prefix
    number = Decimal(written_number).scaleb(_SCALE[written_prefix] - _SCALE[own_prefix])
    if not number and rules.zero_unknown:
        return unknown()
    digits = f"{number.normalize():f}"
    typed = Typed(f"{digits} {unit}" if rules.write_unit else digits, Datum(Form.DECIMAL, digits))
    if written_prefix != own_prefix:
        typed.remark(Rule.INTERPRETED, Phrase.RATE_CONVERTED.fill(unit=unit))
    return typed


def truth_word(truth: bool) -> str:
    """Yes or no, as a cataloguer writes it."""
    return str(word_lists("values")["yes" if truth else "no"][0])


def boolean(text: str, context: Context) -> Typed:
    word = "" if text.startswith("-") else label_key(text)  # folding would make 1 of -1
    if word in word_lists("values")["yes"]:
        return Typed(truth_word(True), Datum(Form.BOOLEAN, "true"))
    if word in word_lists("values")["no"]:
        return Typed(truth_word(False), Datum(Form.BOOLEAN, "false"))
    return invalid(text, Phrase.EXPECTED_BOOLEAN.fill())
