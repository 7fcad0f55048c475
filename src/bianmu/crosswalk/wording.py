"""One value as the target's element should hold it."""

import math
from typing import NamedTuple

from bianmu.crosswalk.fates import Reason
from bianmu.crosswalk.routes import Crosswalk
from bianmu.formats.assembly.splitting import pieces
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM, SKOS, local_name
from bianmu.model.profile import Element
from bianmu.values.reading import Reading, parse, scheme_name
from bianmu.values.timecode import clock_text
from bianmu.values.typed import Form, Implied, Typed


class Worded(NamedTuple):
    texts: list[str]
    scheme: str = ""
    reason: Reason = Reason.NONE  # what it lost on the way
    implied: tuple[Implied, ...] = ()  # what was written inside it, and has an element of its own in the target


class _Spelling(NamedTuple):
    text: str
    reason: Reason = Reason.NONE


def whole_seconds(seconds: float) -> str:
    return clock_text(math.floor(round(seconds, 3)))


def _clean(typed: Typed) -> _Spelling:
    return _Spelling(typed.text, Reason.TRIMMED if typed.lossy else Reason.NONE)


def _time(walk: Crosswalk, seconds: float, clean: _Spelling, target: Element) -> _Spelling:
    if target.kind is Kind.CLOCK:
        is_whole = round(seconds, 3).is_integer()
        return _Spelling(whole_seconds(seconds), clean.reason if is_whole else Reason.SECONDS)
    if walk.target.keys_for(BM + "tvSystem"):
        return clean
    # Frames mean nothing without the television system that they are counted in.
    return _Spelling(clock_text(seconds), clean.reason)


def _term(walk: Crosswalk, concept: str, text: str, target: Element) -> _Spelling:
    """For a closed list. An open one takes any term as it is."""
    vocabulary = walk.target.vocabulary(target.vocabulary, target.term_list)
    there = vocabulary.find(text)
    if there and there.concept in vocabulary.allowed:
        is_true = there.concept == concept or there.concept in walk.ontology.above(concept, SKOS + "broader")
        return _Spelling(text, Reason.NONE if is_true else Reason.FILED)
    if concept in vocabulary.allowed:
        return _Spelling(vocabulary.label(concept), Reason.BROADER_TERM)  # only the source's list files it there
    if broader := vocabulary.broader_listed(concept):
        return _Spelling(vocabulary.label(broader), Reason.BROADER_TERM)
    return _Spelling(text)


def _is_unlisted(walk: Crosswalk, text: str, target: Element) -> bool:
    if not target.closed:
        return False
    vocabulary = walk.target.vocabulary(target.vocabulary, target.term_list)
    datum = parse(walk.target, target, text).datum
    return datum is not None and datum.text not in vocabulary.allowed


def _spelling(walk: Crosswalk, reading: Reading, target: Element) -> _Spelling:
    typed = reading.typed
    assert typed.datum
    if typed.seconds is not None and target.kind.traits.timed:
        return _time(walk, typed.seconds, _clean(typed), target)
    if target.closed and reading.element.vocabulary == target.vocabulary:
        return _term(walk, typed.datum.text, typed.text, target)
    if typed.datum.form is Form.PLACE and typed.keeps_wording and "point" not in target.rules.schemes:
        return _Spelling(typed.datum.text, Reason.TRIMMED)
    return _clean(typed)


def _takes_scheme(walk: Crosswalk, target: Element, scheme: str) -> bool:
    """An element that has any schemes takes an institution's own too."""
    if scheme in walk.ontology.about:
        return local_name(scheme) in target.rules.schemes
    return bool(target.rules.schemes)


def worded(walk: Crosswalk, reading: Reading, target: Element, rate: float | None) -> Worded | None:
    """None if the value is sound and the target's element could only hold it as an error."""
    typed = reading.typed
    scheme = scheme_name(walk.source, typed)
    scheme_was_written = bool(reading.value.scheme)
    if walk.is_identity:
        text, reason = _clean(typed)
        return Worded([text], scheme if scheme_was_written else "", reason)

    text, reason = _spelling(walk, reading, target)
    if scheme and not _takes_scheme(walk, target, typed.scheme):
        scheme = ""
        if scheme_was_written and reason is Reason.NONE:
            reason = Reason.SCHEME
    elif target.kind is Kind.IDENTIFIER and len(target.rules.schemes) == 1:
        scheme = ""  # the element says it

    # Read it as the target would.
    texts = pieces(walk.target, target, text)
    there = parse(walk.target, target, texts[0], scheme, rate)
    becomes_error = typed.valid and not there.valid and not target.rules.any_text
    is_too_long = max(map(len, texts)) > (target.rules.max_length or len(text))
    if there.datum is None or becomes_error or is_too_long:
        return None
    if any(_is_unlisted(walk, piece, target) for piece in texts):
        return Worded(texts, scheme, Reason.UNLISTED)
    if len(texts) > 1:
        return Worded(texts, scheme, Reason.PIECES)
    return Worded([there.text], scheme, reason, there.implied)
