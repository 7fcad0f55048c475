"""Which profile a file's columns fit best, and which element each column is."""

import statistics
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from bianmu.formats.assembly.controls import Control, control_named
from bianmu.formats.assembly.labels import OWN_LABEL, fit, qualified, resolve
from bianmu.formats.tabular.mapping import Target, role_beside
from bianmu.formats.tabular.sheet import Sheet
from bianmu.formats.tabular.suggestion import synonyms
from bianmu.formats.tabular.suggestion.contents import Content, Contents
from bianmu.formats.tabular.suggestion.survey import Seen, Survey, survey
from bianmu.formats.tabular.suggestion.synonyms import Meaning
from bianmu.model.datafiles import word_lists
from bianmu.model.kinds import Kind
from bianmu.model.media_notes import Note, has_media_suffix, note_named
from bianmu.model.namespaces import BM, local_name
from bianmu.model.profile import Element, Profile
from bianmu.model.profiles import builtin
from bianmu.model.text import Text

_SAMPLES = 3
_NEARLY_AS_GOOD = 0.7  # of two columns that could be titles, the left one wins if it has this share of the merit
_BELIEVED = 0.2  # the share of cells that must bear a header out
_LONGEST_IN_MINUTES = 400  # a typical running time, past which bare numbers are seconds
_TYPED_KINDS = (Kind.DATE, Kind.INTEGER, Kind.CLOCK, Kind.TIMECODE)


class Why(Enum):
    """What a column's line says of itself."""

    BY_HEADER = Text("", "")
    BY_CELLS = Text("guessed from its cells", "据内容推测")
    NO_ELEMENT = Text("left out: no element fits", "已略去：没有相应的著录项")
    PRIVATE = Text("left out: it may be private", "已略去：可能是内部信息")
    EMPTY = Text("left out: it is empty", "已略去：没有内容")
    CHOSEN_OUT = Text("left out", "已略去")


class Suggested(NamedTuple):
    key: str
    header: str
    samples: list[str]
    target: Target
    why: Why
    is_id: bool = False


class Suggestion(NamedTuple):
    profile: Profile
    columns: list[Suggested]
    header: bool | int
    sheets: list[str]
    other_sheets: list[str]
    empty_marks: list[str]


def _unit(seen: Seen) -> str:
    """Of a running time's bare numbers."""
    numbers = [float(text) for text in seen.contents.texts if text.replace(".", "", 1).isdecimal()]
    if not numbers:
        return ""
    return synonyms.header_unit(seen.header) or ("分钟" if statistics.median(numbers) < _LONGEST_IN_MINUTES else "秒")


def _title_separators(contents: Contents) -> list[str] | None:
    """Titles are never split unless a mapping says so, but other titles are often listed."""
    for mark in (" / ", "/"):
        if 10 * sum(mark in text for text in contents.texts) > len(contents.texts):
            return [mark]
    return None


def _empty_words(seen: Seen, element: Element) -> list[str]:
    """A film may be called 未知, and 无 is a value of some elements."""
    if element.property == BM + "properTitle":
        return []
    takes_none = element.kind is Kind.BOOLEAN or element.closed
    words = [word for word in seen.empty_words if not (takes_none and word in word_lists("values")["no"])]
    return words + seen.contents.stock_words if element.kind in _TYPED_KINDS else words


def target_for(seen: Seen, label: str, element: Element, role: str = "") -> Target:
    """With what the column's cells need, to be read as that element."""
    return Target(
        element=label,
        role=role,
        unit=_unit(seen) if element.property == BM + "duration" else "",
        separators=_title_separators(seen.contents) if element.property == BM + "alternativeTitle" else None,
        empty=_empty_words(seen, element),
    )


def _title_merit(seen: Seen) -> float:
    """Titles are words, short and all different, in every row."""
    contents = seen.contents
    is_words = contents.share(Content.TEXT) + 0.5 * contents.share(Content.NAMES, Content.GENRE, Content.PROSE)
    return max(is_words, 0.01) * contents.variety * len(contents.texts)


def _names_media_files(contents: Contents) -> bool:
    names = [text for text in contents.texts if has_media_suffix(text) and "://" not in text]
    return 2 * len(names) > len(contents.texts)


class _Chooser:
    """Gives the columns their elements in one profile: first those with known headers, and then the rest."""

    def __init__(self, profile: Profile, columns: Sequence[Seen]) -> None:
        self._profile = profile
        self._level = profile.default_level.id
        self._columns = columns
        self._taken: set[Element] = set()
        self.chosen: dict[str, Suggested] = {}

    def choose(self) -> None:
        for seen in self._columns:
            self._by_label(seen)
        for seen in self._open():
            self._by_header(seen)
        self._find_title()
        for seen in self._open():
            self._by_cells(seen)
        self._find_id()

    def _open(self) -> list[Seen]:
        return [seen for seen in self._columns if seen.key not in self.chosen]

    def _settle(self, seen: Seen, target: Target, why: Why) -> None:
        samples = list(dict.fromkeys(seen.contents.texts[:200]))[:_SAMPLES]
        self.chosen[seen.key] = Suggested(seen.key, seen.header, samples, target, why)

    def _is_free(self, element: Element) -> bool:
        may_repeat = element.may_repeat or bool(element.group and element.group.repeatable)
        return element not in self._taken or (may_repeat and element.key not in self._profile.title_keys)

    def _element(self, meaning: Meaning) -> Element | None:
        by_path: dict[str, Element] = {}
        for element in self._profile.at(self._level):
            steps = [local_name(step.property) for step in (element.group, element) if step]
            if element.holds_values and not element.internal and self._is_free(element):
                by_path.setdefault("/".join(steps), element)
        return next(filter(None, map(by_path.get, meaning.properties)), None)

    def _take(self, seen: Seen, meaning: Meaning, why: Why, role: str = "") -> None:
        element = self._element(meaning)
        if element is None or (role and not role_beside(element)):
            self._settle(seen, Target(), Why.NO_ELEMENT)
            return
        self._taken.add(element)
        self._settle(seen, target_for(seen, qualified(self._profile, self._level, element), element, role), why)

    def _by_label(self, seen: Seen) -> None:
        """The profile's own label, unless the cells show that it means something else, as under 日期 45分钟 would."""
        label = resolve(self._profile, self._level, seen.header) if seen.header else None
        control = control_named(seen.header)
        if label and label.elements and self._level in label.elements[0].levels:
            element = label.elements[0]
            if element.kind is Kind.DATE and seen.contents.main is Content.DURATION:
                return
            if element.kind is Kind.PROSE and synonyms.header_meanings(seen.header) and seen.header.isascii():
                return  # a word such as "location" seldom means what the standard uses it for
            self._taken.add(element)
            is_plain_english = seen.header.lower() == element.english.lower() and len(label.elements) == 1
            own = element.label if is_plain_english else seen.header
            self._settle(seen, target_for(seen, own, element), Why.BY_HEADER)
        elif control and control is not Control.ID:
            self._settle(seen, Target(seen.header), Why.BY_HEADER)
        elif note := note_named(seen.header):
            self._settle(seen, Target(note.label), Why.BY_HEADER)
        elif _names_media_files(seen.contents):  # which would otherwise pass for identifiers, and be published
            self._settle(seen, Target(Note.FILE.label), Why.BY_CELLS)

    def _by_header(self, seen: Seen) -> None:
        if seen.header and synonyms.is_internal_label(seen.header):
            self._settle(seen, Target(), Why.PRIVATE)
            return
        contents = seen.contents
        meanings = synonyms.header_meanings(seen.header) if seen.header else []
        believed = [one for one in meanings if not one.needs or contents.share(*one.needs) >= _BELIEVED]
        if seen.header.startswith("#") or synonyms.is_unwanted(seen.header) or contents.counts_rows:
            is_episodes = bool(believed) and believed[0].name == "episode"
            if not is_episodes:
                self._settle(seen, Target(), Why.NO_ELEMENT)
                return
        if believed or (meanings and not contents.texts):
            self._take(seen, (believed or meanings)[0], Why.BY_HEADER)
        elif synonyms.is_private(seen.header):
            self._settle(seen, Target(), Why.PRIVATE)
        elif (role := synonyms.header_role(seen.header)) and contents.main not in (Content.NUMBER, Content.ADDRESS):
            self._take(seen, synonyms.meanings()["creator"], Why.BY_HEADER, role)

    def _find_title(self) -> None:
        """There is always one: if need be, a column that had been given to something else."""
        if any(element.key in self._profile.title_keys for element in self._taken):
            return
        titles = [seen for seen in self._columns if self._property_of(seen).endswith("Title")]
        worded = [seen for seen in self._open() if seen.contents.main in (Content.TEXT, Content.NAMES)]
        candidates = worded or titles or self._open() or self._columns
        best = max(map(_title_merit, candidates))
        leftmost = next(seen for seen in candidates if _title_merit(seen) >= _NEARLY_AS_GOOD * best)
        self._take(leftmost, synonyms.meanings()["title"], Why.BY_CELLS)

    def _property_of(self, seen: Seen) -> str:
        label = self.chosen[seen.key].target.element if seen.key in self.chosen else ""
        elements = resolve(self._profile, self._level, label).elements if label else ()
        return elements[0].property if elements else ""

    def _is_beside_title(self, seen: Seen) -> bool:
        place = self._columns.index(seen)
        return place > 0 and self._property_of(self._columns[place - 1]) == BM + "properTitle"

    def _by_cells(self, seen: Seen) -> None:
        contents = seen.contents
        meanings = synonyms.meanings()
        meaning = next((one for one in meanings.values() if one.found_by == contents.main), None)
        is_varied = contents.variety > 0.9
        if contents.main is Content.TEXT and is_varied and not seen.header and self._is_beside_title(seen):
            meaning = meanings["other_title"]
        if not contents.texts:
            self._settle(seen, Target(), Why.EMPTY)
        elif meaning is None or (contents.main is Content.CODE and not is_varied):
            self._settle(seen, Target(), Why.NO_ELEMENT)
        else:
            self._take(seen, meaning, Why.BY_CELLS)

    def _find_id(self) -> None:
        """Only a column that is called so, and that has another value in every row."""
        rows = max(len(seen.contents.texts) for seen in self._columns)
        for seen in self._columns:
            is_called_so = synonyms.meanings()["id"] in synonyms.header_meanings(seen.header)
            is_called_so = is_called_so or control_named(seen.header) is Control.ID
            contents = seen.contents
            if is_called_so and contents.variety == 1 and len(contents.texts) == rows and not contents.counts_rows:
                self.chosen[seen.key] = self.chosen[seen.key]._replace(is_id=True)
                return

    def merit(self) -> int:
        """Two points for each column that has an element, and one more if its header is the standard's own label.

        The usual profile starts with one point, so that a single label doesn't decide. A header about songs does.
        """
        placed = [column for column in self.chosen.values() if column.target.element]
        chinese = [column.header for column in placed if not column.header.isascii()]
        own_labels = sum(fit(self._profile, header) == OWN_LABEL for header in chinese)
        is_usual: bool = self._profile.id == word_lists("columns")["profiles"][0]
        is_audio = self._profile.id == "nlc-audio" and any(synonyms.is_about_audio(one.header) for one in placed)
        return 2 * len(placed) + own_labels + is_usual + 4 * is_audio


def suggest_for(found: Survey, given: Profile | None) -> Suggestion:
    profiles = [given] if given else [builtin(name) for name in word_lists("columns")["profiles"]]
    choosers = {profile: _Chooser(profile, found.columns) for profile in profiles}
    for chooser in choosers.values():
        chooser.choose()
    profile = max(choosers, key=lambda profile: choosers[profile].merit())
    columns = [choosers[profile].chosen[seen.key] for seen in found.columns]
    return Suggestion(profile, columns, found.header, found.sheets, found.other_sheets, found.empty_marks)


def suggest(sheets: Sequence[Sheet], given: Profile | None) -> Suggestion:
    return suggest_for(survey(sheets), given)
