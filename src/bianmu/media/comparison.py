"""Where a record's technical values disagree with its files. With several files, one that agrees is enough."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bianmu.media.facts import Facts
from bianmu.media.terms import Wording, bit_rates, rate_text, unit_of, wordings
from bianmu.model.folding import narrow
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM
from bianmu.model.phrases import Phrase
from bianmu.model.profile import Profile
from bianmu.model.record import Remark
from bianmu.model.rules import Rule
from bianmu.values.reading import Reading, leaves
from bianmu.values.typed import Form

_RATE_TOLERANCE = 0.1  # a variable rate never comes out at what the encoder was set to
_NUMBERS = re.compile(r"\d+")


class NamedFacts(NamedTuple):
    name: str
    facts: Facts


class _Verdict(NamedTuple):
    agrees: bool
    files_value: str


def _squeezed(text: str) -> str:
    return re.sub(r"[^\w.:]|_", "", narrow(text).casefold())


def _says_the_same(written: str, name: str, *, is_coding: bool) -> bool:
    """Vendors add to a coding's name, as in MPEG2_IBP or DVCPRO 50, and write H264 for H.264."""
    if is_coding:
        return _squeezed(written).replace(".", "").startswith(_squeezed(name).replace(".", ""))
    return _squeezed(written) == _squeezed(name)


def _has_term(profile: Profile, reading: Reading, wording: Wording) -> bool:
    element, datum = reading.element, reading.typed.datum
    assert datum
    names = wording.terms + wording.also
    if datum.form is Form.CONCEPT:
        vocabulary = profile.vocabulary(element.vocabulary, element.term_list)
        return any(match.concept == datum.text for match in map(vocabulary.find, names) if match)
    if element.property == BM + "resolution":
        numbers = _NUMBERS.findall(narrow(reading.typed.text))
        return len(numbers) < 2 or numbers[:2] == _NUMBERS.findall(names[0])  # 高清 is no figure to compare
    is_coding = element.property.endswith("Coding") or element.property == BM + "tvSystem"
    return any(_says_the_same(reading.typed.text, name, is_coding=is_coding) for name in names)


def _verdict(profile: Profile, reading: Reading, facts: Facts) -> _Verdict | None:
    """None if the file has nothing to say of the value."""
    element, datum = reading.element, reading.typed.datum
    if datum is None:
        return None
    if element.kind is Kind.BIT_RATE:
        rates = bit_rates(facts, element)
        if not rates or datum.form is not Form.DECIMAL:
            return None
        agrees = any(abs(float(datum.text) / rate - 1) <= _RATE_TOLERANCE for rate in rates)
        return _Verdict(agrees, f"{rate_text(rates[0])} {unit_of(element)}")
    wording = wordings(facts).get(element.property)
    if wording is None:
        return None
    return _Verdict(_has_term(profile, reading, wording), (wording.terms + wording.also)[0])


def disagreements(profile: Profile, readings: Sequence[Reading], files: Sequence[NamedFacts]) -> Iterator[Remark]:
    """The first file that has a say is the one that is quoted."""
    for reading in leaves(readings):
        verdicts = [(file.name, _verdict(profile, reading, file.facts)) for file in files]
        given = [(name, verdict) for name, verdict in verdicts if verdict]
        if given and not any(verdict.agrees for _, verdict in given):
            name, verdict = given[0]
            detail = Phrase.FILE_HAS.fill(file=name, value=verdict.files_value)
            yield Remark(Rule.UNLIKE_FILE, reading.value.key, reading.value.text, detail=detail)
