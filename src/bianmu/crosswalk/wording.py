"""One value as the target's element should hold it."""

import math
from typing import NamedTuple

from bianmu.crosswalk.routes import Crosswalk
from bianmu.formats.assembly.draft import pieces
from bianmu.model.namespaces import BM, local_name
from bianmu.model.profile import Element
from bianmu.values.reading import Reading, parse, scheme_name
from bianmu.values.timecode import clock_text


class Worded(NamedTuple):
    texts: list[str]
    scheme: str = ""
    reason: str = ""  # what it lost on the way


def whole_seconds(seconds: float) -> str:
    return clock_text(math.floor(round(seconds, 3)))


def _time(walk: Crosswalk, seconds: float, text: str, target: Element) -> tuple[str, str]:
    if target.kind == "clock":
        return whole_seconds(seconds), "" if round(seconds, 3).is_integer() else "seconds"
    # Frames mean nothing without the television system that they are counted in.
    return (text if walk.target.keys_for(BM + "tvSystem") else clock_text(seconds)), ""


def _term(walk: Crosswalk, concept: str, text: str, target: Element) -> tuple[str, str]:
    listed = walk.target.vocabulary(target.vocabulary, target.term_list)
    if concept in listed.allowed:
        return text, ""
    broader = listed.broader_listed(concept)
    return (listed.label(broader), "broader-term") if broader else (text, "unlisted" if target.closed else "")


def worded(walk: Crosswalk, reading: Reading, target: Element, rate: float | None) -> Worded | None:
    """None if the value is sound and the target's element could only hold it as an error."""
    source, value, typed, _ = reading
    assert typed.datum
    text, reason = typed.text, "trimmed" if typed.lossy else ""
    scheme = scheme_name(walk.source, typed)
    if walk.source is walk.target:
        return Worded([text], value.scheme and scheme, reason)
    allowed = target.rules.schemes
    if typed.seconds is not None and target.kind.traits.timed:
        text, lost = _time(walk, typed.seconds, text, target)
        reason = lost or reason
    elif typed.datum.form == "concept" and target.term_list and source.vocabulary == target.vocabulary:
        text, reason = _term(walk, typed.datum.text, text, target)
    elif typed.datum.form == "place" and typed.keeps_wording and "point" not in allowed:
        text, reason = typed.datum.text, "trimmed"
    known = typed.scheme in walk.ontology.about
    if scheme and (not allowed or (known and local_name(typed.scheme) not in allowed)):
        scheme, reason = "", reason or ("scheme" if value.scheme else "")
    elif target.kind == "identifier" and len(allowed) == 1:
        scheme = ""  # the element says it
    texts = pieces(walk.target, target, text)
    there = parse(walk.target, target, texts[0], scheme, rate, "")
    if there.datum is None or (typed.valid and not there.valid and not target.rules.any_text):
        return None
    return Worded(texts if len(texts) > 1 else [there.text], scheme, "pieces" if len(texts) > 1 else reason)
