"""A file's technical values in the words that catalogues use, by the ontology's property."""

from fractions import Fraction
from typing import Any, NamedTuple

from bianmu.media.facts import Facts, Picture, Sound
from bianmu.model.datafiles import word_lists
from bianmu.model.namespaces import BM
from bianmu.model.profile import Element

_ASPECT_TOLERANCE = 0.03  # ITU-R BT.601's 720 samples make a 4:3 picture 2.3% wider
_BITS = {"Kbps": 1e3, "Mbps": 1e6}


class Wording(NamedTuple):
    terms: list[str]  # the most exact first
    also: list[str]  # which a record may say, and a draft never does


def _wording(entry: dict[str, Any]) -> Wording:
    return Wording(entry["terms"], entry.get("also", []))


def _only(term: str) -> Wording:
    return Wording([term], [])


def _coding(table: str, name: str) -> Wording:
    return _wording(word_lists("media")[table].get(name, {"terms": [name]}))


def _system(picture: Picture) -> Wording:
    """A rate that is no system's has no term."""
    for system in word_lists("media")["systems"]:
        if picture.rate in system["rates"]:
            return _wording(system)
    return Wording([], [f"{float(Fraction(picture.rate)):.5g} fps"])


def _aspect(aspect: float) -> Wording:
    ratios = word_lists("media")["aspect_ratios"]
    for name in ratios["usual"]:
        if abs(aspect / Fraction(name.replace(":", "/")) - 1) <= _ASPECT_TOLERANCE:
            return _only(name)
    simple = Fraction(aspect).limit_denominator(4)
    is_simple = abs(simple - aspect) < 0.002
    own = f"{simple.numerator}:{simple.denominator}" if is_simple else f"{aspect:.2f}:1"
    return Wording([own, ratios["other"]], [])


def _channels(sound: Sound) -> Wording | None:
    """None for several channels in a coding that no list names."""
    table = word_lists("media")["channels"]
    by_coding = _wording(table[sound.coding]) if sound.coding in table else None
    if sound.channels > 2:
        return by_coding
    if sound.are_apart or (sound.channels == 1 and sound.tracks > 1):
        plain = _wording(table["apart"])
    else:
        plain = _wording(table["one" if sound.channels == 1 else "pair"])
    return plain._replace(also=plain.also + by_coding.terms) if by_coding else plain


def _of_picture(picture: Picture) -> dict[str, Wording | None]:
    return {
        "tvSystem": _system(picture),
        "aspectRatio": _aspect(picture.aspect) if picture.aspect else None,
        "videoCoding": _coding("video_codings", picture.coding) if picture.coding else None,
        "chromaSampling": _only(picture.chroma) if picture.chroma else None,
        "resolution": _only(f"{picture.width}×{picture.height}"),
    }


def _of_sound(sound: Sound) -> dict[str, Wording | None]:
    kilohertz = f"{sound.sampling / 1000:g}"
    return {
        "audioCoding": _coding("audio_codings", sound.coding) if sound.coding else None,
        "channelFormat": _channels(sound),
        "samplingFrequency": Wording([f"{kilohertz}KHz"], [kilohertz, f"{sound.sampling}Hz", str(sound.sampling)]),
        "bitDepth": Wording([f"{sound.depth}bit"], [f"{sound.depth}位", str(sound.depth)]) if sound.depth else None,
    }


def wordings(facts: Facts) -> dict[str, Wording]:
    """Only those that the file settles."""
    found: dict[str, Wording | None] = {}
    if facts.picture:
        found |= _of_picture(facts.picture)
    if facts.sound:
        found |= _of_sound(facts.sound)
    return {BM + name: wording for name, wording in found.items() if wording}


def bit_rates(facts: Facts, element: Element) -> list[float]:
    """In the element's unit, the truest first. Empty unless it is for a stream that the file has."""
    streams = {BM + "videoBitRate": facts.picture, BM + "audioBitRate": facts.sound}
    stream = streams.get(element.property)
    if stream is None:
        return []
    return [rate / _BITS[unit_of(element)] for rate in stream.bit_rates]


def unit_of(element: Element) -> str:
    return element.rules.unit or "Kbps"


def rate_text(rate: float) -> str:
    return f"{rate:.0f}" if rate >= 100 else f"{rate:.3g}"
