"""What a written relation says beside its target's title, and whether a record contradicts that."""

import re
from functools import cache
from typing import NamedTuple

from bianmu.model.datafiles import word_lists
from bianmu.model.folding import narrow, simplified
from bianmu.model.namespaces import BM
from bianmu.model.record import WrittenRecord
from bianmu.values.reading import Reading, read_values

_YEAR = re.compile(r"(?<![\d-])(?:1[89]|20)\d\d(?![\d集期])")
_RESPONSIBILITY = " / "  # in a citation, the names and the imprint follow it
_YEARS_APART = 1  # a work is often made in one year and shown in the next
_DATES = {BM + name for name in "productionDate shootingDate broadcastDate releaseDate otherDate".split()}
_PUBLISHED = BM + "publicationDate"
_EDITION = BM + "edition"
_SAY_THE_FORM = {BM + name for name in "type programmeForm otherTitleInformation subordinateTitle edition".split()}


class Claims(NamedTuple):
    """Each part is empty where the words don't say."""

    words: str = ""  # folded, and without spaces
    years: frozenset[int] = frozenset()
    published: int | None = None
    forms: frozenset[str] = frozenset()
    roles: frozenset[str] = frozenset()  # those that it credits someone with

    @property
    def says_anything(self) -> bool:
        return bool(self.years or self.published or self.forms or self.roles)


class Credit(NamedTuple):
    role: str
    name: str


class Facts(NamedTuple):
    """What a record says in public that a relation could contradict."""

    years: frozenset[int]
    published: frozenset[int]
    forms: frozenset[str]
    credits: tuple[Credit, ...]


def _folded(text: str) -> str:
    return "".join(simplified(narrow(text)).casefold().split())


@cache
def _form_patterns() -> dict[str, re.Pattern[str]]:
    words = word_lists("citations")
    not_a_body = f"(?!{'|'.join(words['bodies'])})"
    return {form: re.compile(f"(?:{'|'.join(names)}){not_a_body}") for form, names in words["forms"].items()}


def _forms(text: str) -> frozenset[str]:
    return frozenset(form for form, pattern in _form_patterns().items() if pattern.search(_folded(text)))


def _years(text: str) -> frozenset[int]:
    return frozenset(map(int, _YEAR.findall(text)))


def _credited_roles(words: str) -> frozenset[str]:
    """A role alone, as in 导演剪辑版, credits nobody."""
    roles = word_lists("citations")["roles"]
    return frozenset(role for word, role in roles.items() if re.search(rf"[^\W\d]{{2}},?{word}|{word}:\w", words))


def claims(beside: str) -> Claims:
    """`beside` is the relation's text without the title."""
    of_work, _, imprint = beside.partition(_RESPONSIBILITY)
    words = _folded(beside)
    published = max(_years(imprint), default=None)
    return Claims(words, _years(of_work), published, _forms(of_work), _credited_roles(words))


def _credits(group: Reading) -> list[Credit]:
    public = [part for part in group.parts if not part.element.internal]
    names = [part.typed.datum.text for part in public if part.element.property == BM + "agent" and part.typed.datum]
    roles = [part.typed.text for part in public if part.element.property == BM + "role"]
    return [Credit(_folded(role), _folded(name)) for role in roles for name in names]


def facts(record: WrittenRecord) -> Facts:
    years: set[int] = set()
    published: set[int] = set()
    forms: set[str] = set()
    credits: list[Credit] = []
    for reading in read_values(record):
        element, _, typed, _ = reading
        if element.internal:
            continue
        credits += _credits(reading)
        if typed.year and element.property in _DATES:
            years.add(typed.year)
        if typed.year and element.property == _PUBLISHED:
            published.add(typed.year)
        if element.property == _EDITION:
            years |= _years(typed.text)
        if element.property in _SAY_THE_FORM:
            forms |= _forms(typed.text)
    return Facts(frozenset(years), frozenset(published), frozenset(forms), tuple(credits))


def _is_near(year: int, others: frozenset[int]) -> bool:
    return any(abs(year - other) <= _YEARS_APART for other in others)


def _by_year(said: Claims, known: Facts) -> bool:
    """A disc may come out long after its film was made, but not before."""
    if said.published and known.published and not _is_near(said.published, known.published):
        return True
    if said.published and said.published + _YEARS_APART < min(known.years, default=0):
        return True
    if not said.years or any(_is_near(year, known.years | known.published) for year in said.years):
        return False
    return bool(known.years) or min(said.years) > max(known.published, default=9999)


def _by_form(said: Claims, known: Facts) -> bool:
    if not said.forms or said.forms & known.forms:
        return False
    return bool(known.forms) or said.forms <= set(word_lists("citations")["printed"])


def _by_credit(said: Claims, known: Facts) -> bool:
    for role in said.roles:
        names = [credit.name for credit in known.credits if role in credit.role]
        if names and not any(name in said.words for name in names):
            return True
    return False


def contradicts(said: Claims, known: Facts) -> bool:
    """What the record leaves unsaid contradicts nothing."""
    return _by_year(said, known) or _by_form(said, known) or _by_credit(said, known)
