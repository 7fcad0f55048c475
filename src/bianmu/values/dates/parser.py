"""The value of a date element."""

import re

from bianmu.model.phrases import Detail, Phrase
from bianmu.model.rules import Rule
from bianmu.values.dates.edtf import as_range_of_years
from bianmu.values.dates.plain import read_date
from bianmu.values.dates.uncertain import may_only_seem_plain, read_uncertain
from bianmu.values.dates.when import NoDate, When
from bianmu.values.number import impossible_year
from bianmu.values.typed import Context, Datum, Form, Typed, invalid

_W3CDTF = re.compile(r"\d{4}(-\d\d(-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?)?)?")
_SIX_DIGITS = re.compile(r"\d{6}(\.0)?")
_FIRST_YEAR_OF_SIX_DIGITS = 1850  # 198505 is May 1985, but 120503 is not March 1205


def _impossible(text: str, when: When, context: Context) -> Typed | None:
    """Refuse a date with a year that the element can't have. One with digits left open needs just one possible end."""
    if not when.in_bare_digits:
        return None
    years = [year for year in (when.first, when.last) if year]
    refusals = [refused for year in years if (refused := impossible_year(text, year, context))]
    has_open_digits = "X" in when.edtf or "S" in when.edtf
    if not refusals or (has_open_digits and len(refusals) < len(years)):
        return None
    return refusals[0]


def _how_it_is_kept(text: str, edtf: str) -> Detail:
    if years := as_range_of_years(text):
        return Phrase.PART_OF_YEAR.fill(year=text[:4], years=years)
    return Phrase.KEPT_AS_EDTF.fill(edtf=edtf)


def _from_when(text: str, when: When, context: Context) -> Typed:
    if refused := _impossible(text, when, context):
        return refused
    if when.exact is None:
        why = _how_it_is_kept(text, when.edtf)
        return Typed(text, Datum(Form.EDTF, when.edtf), keeps_wording=text != when.edtf, year=when.first, why=why)
    typed = Typed(when.exact.text, when.exact, wording=text, year=when.first)
    typed.remark(Rule.INTERPRETED, Phrase.ERA_CONVERTED.fill())
    return typed


def _checked(text: str, typed: Typed, year: int, context: Context) -> Typed:
    if refused := impossible_year(text, year, context):
        return refused
    if year < _FIRST_YEAR_OF_SIX_DIGITS and _SIX_DIGITS.fullmatch(text):
        return invalid(text, Phrase.EXPECTED_DATE.fill())
    if context.scheme.endswith("/w3cdtf") and not _W3CDTF.fullmatch(text):
        typed.remark(Rule.SCHEME, Phrase.AS_W3CDTF.fill(date=typed.text))
    if re.fullmatch(r"[0-9]{4}\.1", text):
        typed.remark(Rule.INTERPRETED, Phrase.JANUARY_OR_OCTOBER.fill())
    return typed


def date(text: str, context: Context) -> Typed:
    typed = read_date(text)
    # What a plain reading would leave out may be just what makes the date uncertain, as (农历) does.
    if not typed.valid or typed.lossy or may_only_seem_plain(text):
        try:
            when = read_uncertain(text)
        except NoDate as error:
            return invalid(text, error.why.fill())
        if when:
            return _from_when(text, when, context)
    return typed if typed.year is None else _checked(text, typed, typed.year, context)
