"""The rows of a draft: what a file can say of itself, in a profile's own terms."""

import hashlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bianmu.formats.assembly.controls import Control
from bianmu.formats.assembly.row_keys import new_keys
from bianmu.formats.tabular.template import DraftRow
from bianmu.media import clock
from bianmu.media.facts import Facts
from bianmu.media.jobs import Survey
from bianmu.media.terms import Wording, bit_rates, rate_text, unit_of, wordings
from bianmu.model.datafiles import word_lists
from bianmu.model.kinds import Kind
from bianmu.model.media_notes import Note
from bianmu.model.namespaces import BM
from bianmu.model.profile import Element, Level, Profile
from bianmu.values.timecode import clock_text, drop_frame_text, frames_text


class Surveyed(NamedTuple):
    name: str  # as `attach` will find it again: with as much of its folder as tells it from the others
    survey: Survey


def shot_level(profile: Profile) -> Level | None:
    return next((level for level in profile.levels.values() if BM + "Shot" in level.classes), None)


def _system_rate(profile: Profile, facts: Facts) -> float | None:
    """The rate that the record's time codes will be read at, which is its television system's."""
    system = wordings(facts).get(BM + "tvSystem")
    if not facts.rate or not system or not system.terms or not profile.keys_for(BM + "tvSystem"):
        return None
    return facts.rate / 2 if facts.rate > 30 else facts.rate


def _start(profile: Profile, facts: Facts) -> float:
    """Such that it is written with the digits of the file's own time code."""
    has_frames = any(profile.elements[key].kind is Kind.TIMECODE for key in profile.keys_for(BM + "startPoint"))
    rate = _system_rate(profile, facts)
    return clock.file_start(facts, facts.start_code, rate) if has_frames and rate else clock.face_value(facts)


def _time(profile: Profile, element: Element, seconds: float, facts: Facts) -> str:
    """In the element's own form, or on the clock where it falls between a system's frames."""
    if element.kind is not Kind.TIMECODE:
        return clock_text(round(seconds))
    rate = _system_rate(profile, facts)
    frames = seconds * (rate or 0)
    if not rate or abs(frames - round(frames)) > 0.01:
        return clock_text(seconds)
    if ";" in facts.start_code and not rate.is_integer():
        return drop_frame_text(round(frames))
    return frames_text(round(frames), rate)


def _term(profile: Profile, element: Element, wording: Wording) -> str:
    """The first that the element's list has. If it has none, the truth is written, and validation reports it."""
    if element.vocabulary:
        vocabulary = profile.vocabulary(element.vocabulary, element.term_list)
        for match in filter(None, map(vocabulary.find, wording.terms)):
            if match.concept in vocabulary.allowed:
                return vocabulary.label(match.concept)
    return wording.terms[0] if wording.terms else ""


def _plain_values(survey: Survey) -> dict[str, Wording]:
    facts, words = survey.facts, word_lists("media")
    found = {
        "fileFormat": facts.container,
        "formatNote": facts.media_type,
        "sound": words["sound"]["present" if facts.sound else "absent"],
    }
    if survey.has_colour is not None:
        found["colour"] = words["colour"]["colour" if survey.has_colour else "grey"]
    return {BM + name: Wording([text], []) for name, text in found.items()}


def _technical(profile: Profile, element: Element, survey: Survey) -> str:
    if rates := bit_rates(survey.facts, element):
        number = rate_text(rates[0])
        return f"{number} {unit_of(element)}" if element.rules.write_unit else number
    wording = (wordings(survey.facts) | _plain_values(survey)).get(element.property)
    return _term(profile, element, wording) if wording else ""


def _own_values(
    profile: Profile, level: Level, title: str, start: float, length: float, facts: Facts
) -> dict[str, str]:
    """`start` is in the file."""
    start += _start(profile, facts)
    times = {BM + "startPoint": start, BM + "duration": length, BM + "endPoint": start + length}
    values = {}
    for element in profile.at(level.id):
        if element.key in profile.title_keys:
            values[element.key] = title
        elif element.property in times:
            values[element.key] = _time(profile, element, times[element.property], facts)
    return values


def _file_row(profile: Profile, file: Surveyed, key: str) -> DraftRow:
    facts, level = file.survey.facts, profile.default_level
    title = file.name.rpartition("/")[2].rpartition(".")[0] or file.name
    values = {element.key: _technical(profile, element, file.survey) for element in profile.at(level.id)}
    values |= _own_values(profile, level, title, 0, facts.seconds, facts)
    others = {Note.FILE.label: file.name}
    return DraftRow(level, values, others | {Control.KEY.label: key} if file.survey.shots else others)


def _shot_rows(profile: Profile, level: Level, survey: Survey, parent_key: str) -> Iterator[DraftRow]:
    facts, words = survey.facts, word_lists("media")["draft"]
    for number, shot in enumerate(survey.shots, 1):
        assert facts.rate
        title = words["shot"].format(number=number)
        start, length = shot.first / facts.rate, shot.length / facts.rate
        values = _own_values(profile, level, title, start, length, facts)
        others = {Control.PARENT.label: parent_key, Note.DRAFT.label: words["mark"]}
        yield DraftRow(level, values, others, shot.jpeg)


def rows(profile: Profile, files: Sequence[Surveyed]) -> Iterator[DraftRow]:
    """Shots name their programme by a row key, so that it can be given its real title."""
    level = shot_level(profile)
    digest = hashlib.sha256("\n".join(file.name for file in files).encode(errors="replace")).digest()
    for file, key in zip(files, new_keys(len(files), digest), strict=True):
        yield _file_row(profile, file, key)
        if level:
            yield from _shot_rows(profile, level, file.survey, key)
