"""Where a record's technical values disagree with its files. With several files, one that agrees is enough."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bianmu.media.facts import Facts
from bianmu.media.terms import Wording, bit_rates, rate_text, unit_of, wordings
from bianmu.model.datafiles import word_lists
from bianmu.model.folding import narrow
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.profile import Profile
from bianmu.model.record import Remark
from bianmu.model.rules import Rule
from bianmu.values.reading import Reading, leaves
from bianmu.values.typed import Form

_RATE_TOLERANCE = 0.1  # a variable rate never comes out at what the encoder was set to
_FIGURE_TOLERANCE = 0.005  # 1.33 is 4:3
_FIGURE = re.compile(r"(?P<over>\d+(\.\d+)?)([:/x×](?P<under>\d+(\.\d+)?))?(?P<unit>\D*)")
_NUMBERS = re.compile(r"\d+")


class NamedFacts(NamedTuple):
    name: str
    facts: Facts


class _Verdict(NamedTuple):
    agrees: bool
    files_value: str


def _squeezed(text: str) -> str:
    return re.sub(r"[^\w.:]|_", "", narrow(text).casefold())


def _names_the_coding(written: str, name: str) -> bool:
    """Vendors add to a name, as in MPEG2_IBP or DVCPRO 50, and write H264 for H.264. A layer is no such detail."""
    whole, start = _squeezed(written).replace(".", ""), _squeezed(name).replace(".", "")
    return whole.startswith(start) and not whole.removeprefix(start).startswith("layer")


def _figure(text: str) -> float | None:
    """The number that a value is, as in 48.0kHz, 48K, 16 bits, 1.33:1 or 4/3."""
    found = _FIGURE.fullmatch(narrow(text).casefold().replace(" ", ""))
    if found is None or not float(found["under"] or 1):
        return None
    return float(found["over"]) / float(found["under"] or 1) * (1000 if found["unit"].startswith("k") else 1)


def _is_the_figure(written: str, name: str) -> bool:
    one, other = _figure(written), _figure(name)
    if one and other:
        return abs(one / other - 1) < _FIGURE_TOLERANCE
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
    says_the_same = _names_the_coding if is_coding else _is_the_figure
    return any(says_the_same(reading.typed.text, name) for name in names)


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


def _first_of(readings: Sequence[Reading], stream: str, detail: Detail) -> list[Remark]:
    """One remark is enough for all the values that describe a stream which no file has."""
    words = word_lists("media")
    properties = [BM + name for name in words["describing"][stream]]
    described = [one for one in leaves(readings) if one.typed.datum and one.element.property in properties]
    present = [one.value for one in described if one.typed.text != words["sound"]["absent"]]
    return [Remark(Rule.UNLIKE_FILE, value.key, value.text, detail=detail) for value in present[:1]]


def disagreements(profile: Profile, readings: Sequence[Reading], files: Sequence[NamedFacts]) -> Iterator[Remark]:
    """The first file that has a say is the one that is quoted."""
    if not any(file.facts.picture for file in files):
        yield from _first_of(readings, "picture", Phrase.FILE_LACKS_PICTURE.fill(file=files[0].name))
    if not any(file.facts.sound for file in files):
        yield from _first_of(readings, "sound", Phrase.FILE_LACKS_SOUND.fill(file=files[0].name))
    for reading in leaves(readings):
        verdicts = [(file.name, _verdict(profile, reading, file.facts)) for file in files]
        given = [(name, verdict) for name, verdict in verdicts if verdict]
        if given and not any(verdict.agrees for _, verdict in given):
            name, verdict = given[0]
            detail = Phrase.FILE_HAS.fill(file=name, value=verdict.files_value)
            yield Remark(Rule.UNLIKE_FILE, reading.value.key, reading.value.text, detail=detail)
