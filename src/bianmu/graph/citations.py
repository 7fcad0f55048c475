"""What a written relation says beside its target's title, and whether a record contradicts that."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from bianmu.model.datafiles import word_lists
from bianmu.model.folding import narrow, simplified
from bianmu.model.namespaces import BM
from bianmu.model.record import WrittenRecord
from bianmu.values.reading import Reading, read_values

_YEAR = re.compile(r"(?<![\d-])(?:1[89]|20)\d\d(?![\d集期])")
_SHORT_YEAR = re.compile(r"(?<![\d第])(\d\d)年?版")  # as in 87版
_HAN_YEAR = re.compile("[〇零一二三四五六七八九]{4}")
_HAN_DIGITS = str.maketrans("〇零一二三四五六七八九", "00123456789")
_BOOK = "book"
_RESPONSIBILITY = " / "  # in a citation, the names and the imprint follow it
_YEARS_APART = 1  # a work is often made in one year and shown in the next
_DATES = {BM + name for name in "productionDate shootingDate broadcastDate releaseDate otherDate".split()}
_PUBLISHED = BM + "publicationDate"
_EDITION = BM + "edition"
_NAMES = (BM + "agent", BM + "parallelName")
_SAY_THE_FORM = {BM + name for name in "type programmeForm otherTitleInformation subordinateTitle edition".split()}


class Claims(NamedTuple):
    """Each part is empty where the words don't say."""

    words: str = ""  # folded, and without spaces
    years: frozenset[int] = frozenset()
    published: int | None = None
    forms: frozenset[str] = frozenset()
    roles: frozenset[str] = frozenset()  # those that it credits someone with
    has_only_author: bool = False  # as a book's citation has

    @property
    def says_anything(self) -> bool:
        return bool(self.years or self.published or self.forms or self.roles or self.has_only_author)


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


def _either(words: Iterable[str]) -> str:
    return f"(?:{'|'.join(words)})"


@lru_cache(maxsize=1000)
def forms_named(text: str) -> frozenset[str]:
    """Beside 越剧, the wider word 戏曲 adds nothing."""
    words = word_lists("citations")
    found = re.findall(f"{_either(words['forms'])}(?!{_either(words['bodies'])})", _folded(text))
    meanings = {frozenset(words["forms"][word]) for word in found}
    narrowest = [forms for forms in meanings if not any(other < forms for other in meanings)]
    return frozenset().union(*narrowest)


def _years(text: str) -> frozenset[int]:
    return frozenset(map(int, _YEAR.findall(text)))


def _dating_years(text: str) -> frozenset[int]:
    """Those that are said of the work itself. 87版 may be of either century."""
    words = word_lists("citations")
    text = _HAN_YEAR.sub(lambda year: year[0].translate(_HAN_DIGITS), _folded(text))
    dating = _either([*words["dating"], *words["forms"], r"\W", "$"])
    full = re.findall(f"({_YEAR.pattern})年?{dating}", text)
    short = [century + digits for digits in _SHORT_YEAR.findall(text) for century in ("19", "20")]
    return frozenset(map(int, full + short))


def _credited_roles(text: str) -> frozenset[str]:
    """A role with no name beside it, as in 导演剪辑版, credits nobody."""
    words = word_lists("citations")
    named = re.sub(_either(words["no_names"]), "|", text)
    roles = set()
    for word, role in words["roles"].items():
        if re.search(rf"[^\W\d]{{2}},?{word}|(?<![\w|]){word}:?[^\W\d]{{2}}|{word}:\w", named):
            roles.add(role)
    return frozenset(roles)


def claims(beside: str) -> Claims:
    """`beside` is the relation's text without the title."""
    lists = word_lists("citations")
    beside = re.sub(_either(lists["asides"]), " ", simplified(beside))
    of_work, _, imprint = beside.partition(_RESPONSIBILITY)
    words = _folded(beside)
    roles = _credited_roles(words)
    forms = forms_named(of_work)
    has_author = bool(re.search(rf"[^\W\d]{{2}}{lists['written_by']}(?!\w)", words))
    return Claims(
        words=words,
        years=_dating_years(of_work),
        published=max(_years(imprint), default=None),
        forms=forms,
        roles=roles,
        has_only_author=has_author and not roles and not forms,
    )


def _credits(group: Reading) -> list[Credit]:
    """One for each way in which someone may be cited: 詹姆斯·卡梅隆 as 卡梅隆, or by the parallel name."""
    public = [part for part in group.parts if part.typed.datum and not part.element.internal]
    written = [part.typed.text for part in public if part.element.property in _NAMES]
    names = [name for text in written for name in re.findall(r"\w{2,}", narrow(text))]
    roles = [part.typed.text for part in public if part.element.property == BM + "role"]
    return [Credit(_folded(role), _folded(name)) for role in roles for name in names]


def facts(record: WrittenRecord) -> Facts:
    years: set[int] = set()
    published: set[int] = set()
    about_form: list[str] = []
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
            about_form.append(typed.text)
    return Facts(frozenset(years), frozenset(published), forms_named("|".join(about_form)), tuple(credits))


def _is_near(year: int, others: frozenset[int]) -> bool:
    return any(abs(year - other) <= _YEARS_APART for other in others)


def _by_imprint(said: Claims, known: Facts) -> bool:
    """A disc may come out long after its film was made, but not before."""
    if said.published is None:
        return False
    if known.published:
        return not _is_near(said.published, known.published)
    return bool(known.years) and said.published + _YEARS_APART < min(known.years)


def _by_year(said: Claims, known: Facts) -> bool:
    if not said.years or any(_is_near(year, known.years | known.published) for year in said.years):
        return False
    if known.years:
        return True
    # Only its publication is dated, and it may have been made any time before.
    return bool(known.published) and min(said.years) > max(known.published)


def _by_form(said: Claims, known: Facts) -> bool:
    if not said.forms or said.forms & known.forms:
        return False
    return bool(known.forms) or said.forms == {_BOOK}


def _as_book(said: Claims, known: Facts) -> bool:
    """曹禺著《雷雨》 is no film. It may be a reading, which credits that author and names no other form."""
    if not said.has_only_author or _BOOK in known.forms:
        return False
    roles = word_lists("citations")["authors"]
    authors = [credit.name for credit in known.credits if any(role in credit.role for role in roles)]
    return bool(known.forms) or not any(name in said.words for name in authors)


def _by_credit(said: Claims, known: Facts) -> bool:
    for role in said.roles:
        names = [credit.name for credit in known.credits if role in credit.role]
        if names and not any(name in said.words for name in names):
            return True
    return False


def contradicts(said: Claims, known: Facts) -> bool:
    """What the record leaves unsaid contradicts nothing."""
    return any(test(said, known) for test in (_by_year, _by_imprint, _by_form, _as_book, _by_credit))
