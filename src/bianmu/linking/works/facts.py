"""What a record says in public that shows which work it describes."""

import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from enum import StrEnum
from functools import cache, lru_cache
from typing import NamedTuple

from bianmu.graph.citations import forms_named
from bianmu.model.datafiles import word_lists
from bianmu.model.folding import CharacterTable, published_code, title_key
from bianmu.model.namespaces import BM, DCMITYPE, local_name
from bianmu.model.profile import Level
from bianmu.values.reading import Reading
from bianmu.values.typed import Form

_BETWEEN_DIGITS = re.compile(r"(?<=\d)\W+(?=\d)")
_KEPT = "\0"
_WITHOUT_PUNCTUATION = CharacterTable(lambda character: "" if unicodedata.category(character)[0] == "P" else character)
_OCCASIONS = ("productionDate", "shootingDate", "broadcastDate", "eventDate", "otherDate")
_RELEASES = ("releaseDate", "publicationDate")
_SAY_THE_FORM = ("type", "programmeForm", "otherTitleInformation", "subordinateTitle", "edition")
_CREDITS = ("creatorCredit", "contributorCredit", "generalCredit")
_MOST_NAMES = 20  # of one kind, that are compared
_MOST_TITLES = 10
_ROMAN = re.compile("(?<=[\u3400-\u9fff])(ii|iii|iv)(?![a-z])")
_FROM_ROMAN = {"ii": "2", "iii": "3", "iv": "4"}
TITLE_KEY, ISRC_KEY = "t", "i"  # how each kind of key starts


class Recurs(StrEnum):
    """How often other works come out under the same title."""

    NOT_KNOWN = ""
    YEARLY = "yearly"
    IN_A_COLUMN = "column"
    DAILY = "daily"


class Work(NamedTuple):
    """Texts are folded, and each part is empty where the record doesn't say."""

    title: str
    other_titles: list[str]
    subtitle: str
    isrcs: list[str]
    year: int | None
    occasions: list[str]  # the days on which it was made, shot or broadcast
    releases: list[str]  # and those on which it came out, which differ from place to place
    series: str
    column: str
    episode: str
    episodes: int  # of a whole series that it describes
    issue: str
    medium: str
    programme_form: str
    forms: list[str]
    recurs: str  # a `Recurs`
    is_drama: bool
    directors: list[str]
    cast: list[str]
    seconds: int

    @property
    def whole_title(self) -> str:
        """One catalogue has 叶问2：宗师传奇 where another has a title and a subtitle."""
        return self.title + self.subtitle

    @property
    def keys(self) -> list[str]:
        """Two records may be one work only if they share one of these."""
        titles = [title for title in (self.title, self.whole_title, *self.other_titles) if title]
        names = [*(TITLE_KEY + title for title in titles), *(ISRC_KEY + isrc for isrc in self.isrcs)]
        return [f"{name}\t{self.episode}" for name in dict.fromkeys(names)]

    def encoded(self) -> str:
        return json.dumps(self, ensure_ascii=False, separators=(",", ":"))

    @staticmethod
    def decoded(text: str) -> "Work":
        return Work._make(json.loads(text))


def bare_title(text: str) -> str:
    """Without punctuation, but for what parts two numbers: 2003-1-11 is not 2003-11-1."""
    key = title_key(text).replace("著", "着")  # one character in the traditional script
    key = _ROMAN.sub(lambda numeral: _FROM_ROMAN[numeral[0]], key)
    if key.isalnum():
        return key
    key = pattern("beside_a_title").sub("", key)
    return _BETWEEN_DIGITS.sub(_KEPT, key).translate(_WITHOUT_PUNCTUATION).replace(_KEPT, "-") or key


@cache
def pattern(name: str) -> re.Pattern[str]:
    return re.compile(word_lists("works")[name])


@lru_cache(maxsize=1000)
def _own_name(iri: str) -> str:
    return iri.removeprefix(BM)


class _Values:
    """A record's public values, by the names of their properties."""

    def __init__(self, readings: Sequence[Reading]) -> None:
        self._by_name: dict[str, list[Reading]] = defaultdict(list)
        for reading in readings:
            for one in (reading, *reading.parts):
                if (one.typed.datum or one.parts) and not one.element.internal:
                    self._by_name[_own_name(one.element.property)].append(one)

    def of(self, *names: str) -> list[Reading]:
        return [reading for name in names for reading in self._by_name.get(name, ())]

    def texts(self, *names: str) -> list[str]:
        return [reading.typed.text for reading in self.of(*names)]

    def folded(self, *names: str) -> str:
        return "".join(sorted(map(bare_title, self.texts(*names))))

    def days(self, names: Sequence[str]) -> list[str]:
        data = (reading.typed.datum for reading in self.of(*names))
        return sorted({datum.text for datum in data if datum and datum.form is Form.DATE})


def _name(reading: Reading) -> str:
    """Names that a person has merged are alike."""
    datum = reading.typed.datum
    assert datum
    is_of_a_split = bool(datum.vocabulary)  # and so holds no name
    return pattern("beside_a_name").sub("", title_key(reading.typed.text if is_of_a_split else datum.text))


def _names_by_role(values: _Values) -> dict[str, set[str]]:
    """By the words of `words/works.toml`. A name with no role is most often an actor's."""
    roles = word_lists("works")["roles"]
    found = defaultdict(set)
    for credit in values.of(*_CREDITS):
        parts = [part for part in credit.parts if part.typed.datum and not part.element.internal]
        names = list(filter(None, (_name(part) for part in parts if part.element.property == BM + "agent")))
        given = [part.typed for part in parts if part.element.property == BM + "role"]
        if not given:
            found["unstated"].update(names)
        for role in given:
            assert role.datum
            # GY/T files 译制导演 under 导演, so the wording comes first.
            kind = roles.get(role.text) or roles.get(local_name(role.datum.text), "other")
            found[kind].update(names)
    return found


def _medium(level: Level) -> str:
    return next((local_name(iri) for iri in level.classes if iri.startswith(DCMITYPE)), "")


def _episode(values: _Values) -> str:
    is_the_only_one = values.texts("episodeCount") == ["1"]
    return "" if is_the_only_one else ",".join(sorted(values.texts("episodeNumber")))


def _episodes(values: _Values) -> int:
    counts = [int(text) for text in values.texts("episodeCount") if text.isdecimal()]
    return 0 if values.of("episodeNumber") else max(counts, default=0)


def _programme_form(values: _Values) -> str:
    concepts = [one.typed.datum for one in values.of("programmeForm") if one.typed.datum]
    named = sorted(local_name(datum.text) for datum in concepts if datum.form is Form.CONCEPT)
    return next((form for form in named if form != "other"), "")


def _subtitle(values: _Values) -> str:
    folded = map(bare_title, values.texts("subordinateTitle", "otherTitleInformation"))
    return "".join(sorted(text for text in folded if not pattern("only_a_form").fullmatch(text)))


def _forms(kinds: str) -> list[str]:
    """An animated film is often filed as a 故事片."""
    forms = forms_named(kinds)
    return sorted(forms | {"animation"} if "feature" in forms else forms)


def _recurs(title: str, kinds: str, *, has_a_column: bool) -> Recurs:
    if pattern("bulletin_title").search(title) or pattern("bulletin_kind").search(kinds):
        return Recurs.DAILY
    if pattern("yearly_title").search(title):
        return Recurs.YEARLY
    return Recurs.IN_A_COLUMN if has_a_column or pattern("periodic_kind").search(kinds) else Recurs.NOT_KNOWN


def work(level: Level, title: str, readings: Sequence[Reading], year: int | None, milliseconds: int) -> Work:
    values = _Values(readings)
    names = _names_by_role(values)
    own_title = bare_title(title)
    other_titles = {bare_title(text) for text in values.texts("parallelTitle", "alternativeTitle")}
    kinds = "|".join(sorted(values.texts(*_SAY_THE_FORM)))
    codes = map(published_code, values.texts("isrc", "identifier", "localIdentifier"))
    column = values.folded("columnName")
    issue = values.folded("issueNumber")
    return Work(
        title=own_title,
        other_titles=sorted(other_titles - {own_title})[:_MOST_TITLES],
        subtitle=_subtitle(values),
        isrcs=sorted({code for code in codes if code[:2].isalpha()}),
        year=year,
        occasions=values.days(_OCCASIONS),
        releases=values.days(_RELEASES),
        series=values.folded("seriesTitle"),
        column=column,
        episode=_episode(values),
        episodes=_episodes(values),
        issue=issue,
        medium=_medium(level),
        programme_form=_programme_form(values),
        forms=_forms(kinds),
        recurs=_recurs(own_title, kinds, has_a_column=bool(column or issue or names["presenter"])),
        is_drama=bool(names["cast"] or names["writer"] or pattern("drama").search(kinds)),
        directors=sorted(names["director"])[:_MOST_NAMES],
        cast=sorted(names["cast"] | names["unstated"])[:_MOST_NAMES],
        seconds=milliseconds // 1000,
    )
