"""What a label or header means, and which profile a set of them belongs to."""

import difflib
import re
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from bianmu.formats.assembly.controls import Control
from bianmu.model.datafiles import word_lists
from bianmu.model.errors import BianmuError, InputError, at_line
from bianmu.model.folding import label_key, narrow
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM, SKOS
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.profile import Element, Profile
from bianmu.model.profiles import builtin, builtin_ids, builtin_profiles
from bianmu.model.record import Remark
from bianmu.model.rules import Rule

OWN_LABEL = 2  # the best `fit`
MISALIGNED_SUFFIX = " (?)"  # after the header of a list that didn't line up, which is kept as unknown

# 获奖者2, 获奖者(2), or with the place of one value too, 获奖者2.1
_NUMBERED = re.compile(r"(?P<name>.*?[^\d.\s])\s*(?:\((?P<bracketed>\d{1,4})\)|(?P<bare>\d{1,4})(?P<place>\.\d{1,4})?)")
_WITH_UNIT = re.compile(r"(?P<name>.+?)\s*\((?P<unit>[^()]*)\)")


class Label(NamedTuple):
    """What a written label was understood to mean."""

    elements: tuple[Element, ...] = ()  # those it may mean: at the record's own level, if any is
    number: int = 0  # which occurrence of its group, or of itself
    single: bool = False  # it is numbered down to one value, so its cell is never a list
    unit: str = ""  # as in 实长（分钟）
    loose: bool = False  # it names a section or group, and is taken for the first thing in it
    opens: Element | None = None  # the group that it names


@cache
def time_units() -> tuple[str, ...]:
    return tuple(word_lists("labels")["units"]["time"])


def at_level(elements: Sequence[Element], level_id: str) -> list[Element]:
    """Those of the level itself, or failing that those of the first other level that has any."""
    own = [element for element in elements if level_id in element.levels]
    return own or [element for element in elements if element.levels == elements[0].levels]


@lru_cache(maxsize=8192)
def resolve(profile: Profile, level_id: str, written: str) -> Label:
    """Read a label in any of its forms: `关联.包含`, `创建者名称2`, `获奖者1.2`, `音频数据码率(Kbps)`."""
    text = narrow(written[:200]).strip().strip("*: ")
    as_written = _look_up(profile, level_id, text, ())
    if as_written.elements or as_written.opens:
        return as_written

    number = 0
    single = False
    unit = ""
    if numbered := _NUMBERED.fullmatch(text):
        text = numbered["name"]
        number = _number(numbered)
        single = bool(numbered["place"])
    elif with_unit := _WITH_UNIT.fullmatch(text):
        text = with_unit["name"]
        unit = with_unit["unit"]

    *above, word = text.split(".")
    for index, step in enumerate(above):
        if numbered := _NUMBERED.fullmatch(step):
            above[index] = numbered["name"]
            number = _number(numbered)
    return _look_up(profile, level_id, word, above)._replace(number=number, single=single, unit=unit)


def _number(numbered: re.Match[str]) -> int:
    return int(numbered["bracketed"] or numbered["bare"])


def _look_up(profile: Profile, level_id: str, word: str, above: Sequence[str]) -> Label:
    """A bare word, under the sections or groups that were written before it."""
    anywhere = profile.named(word, in_context=bool(above))
    named = at_level([element for element in anywhere if _lies_under(profile, element, above)], level_id)
    holding = tuple(element for element in named if element.holds_values)
    if holding:
        return Label(holding)
    return _container_label(named)


def _lies_under(profile: Profile, element: Element, above: Sequence[str]) -> bool:
    lineage = {element, *element.ancestors()}
    return all(lineage.intersection(profile.named(step)) for step in above)


def _container_label(containers: Sequence[Element]) -> Label:
    """The label of a section or group, which may stand for the first thing in it, as 题名 does for 正题名."""
    groups = [container for container in containers if container.kind is Kind.GROUP]
    opens = groups[0] if groups else None
    for container in containers:
        members = [member for member in container.descendants() if member.holds_values]
        if not members or members[0].kind not in (Kind.TITLE, Kind.PROSE, Kind.AGENT):
            continue
        first = members[0]
        # The feature rules print a class's name under its group's label.
        if container.kind is Kind.GROUP and first.property == BM + "className":
            return Label((first,), opens=opens)
        if container.label in first.label:
            return Label((first,), loose=True, opens=opens)
    return Label(opens=opens)


@cache
def qualified(profile: Profile, level_id: str, element: Element) -> str:
    """The shortest label that means this element and no other."""
    longer = [f"{above.label}.{element.label}" for above in element.ancestors()]
    for name in (element.label, *longer):
        if resolve(profile, level_id, name).elements == (element,):
            return name
    return element.label


@lru_cache(maxsize=1024)
def likeliest(profile: Profile, written: str) -> Element | None:
    """The element that an unknown label is nearest to, if any is near."""
    by_key: dict[str, Element] = {}
    for element in profile.elements.values():
        if element.holds_values:
            everyday = profile.ontology.values(element.property, SKOS + "hiddenLabel")
            for word in (element.label, element.english, *element.spellings, *everyday):
                by_key.setdefault(label_key(word), element)
    cutoff = 0.85 if written.isascii() else 0.6
    close = difflib.get_close_matches(label_key(written[:60]), by_key, n=1, cutoff=cutoff)
    return by_key[close[0]] if close else None


def suggestion(profile: Profile, name: str) -> Detail | None:
    """What to say of a name that was kept as unknown, which may be a path such as `Debut/Remark`."""
    _, _, last_step = name.rpartition("/")
    element = likeliest(profile, last_step)
    return Phrase.NEAREST.fill(label=element.label) if element else None


def fit(profile: Profile, written: str) -> int:
    """How well a label fits a profile: 2 as the standard's own name for an element, 1 otherwise, 0 if unknown."""
    label = resolve(profile, profile.default_level.id, written)
    if not label.elements:
        return 0
    if label.loose or not label.elements[0].levels:
        return 1
    for element in label.elements:
        if any(label_key(name) in label_key(written) for name in element.name):
            return OWN_LABEL
    return 1


def detect(labels: Iterable[str], values: Iterable[str] = ()) -> Profile:
    """The built-in profile that fits best. Level names and default values (音频资源) count too."""
    distinct_labels = set(labels)
    distinct_values = set(values)

    def score(profile: Profile) -> int:
        telling = {element.rules.default for element in profile.elements.values()}
        for level in profile.levels.values():
            telling.update((level.id, level.name.zh))
        return sum(fit(profile, label) for label in distinct_labels) + 2 * len(distinct_values & telling)

    return max(builtin_profiles(), key=score)


def detected(profile: Profile) -> Remark:
    """The remark that nobody named the profile, so that it was guessed."""
    return Remark(Rule.DETECTED, Control.PROFILE.label, profile.id, detail=Phrase.NAME_THE_PROFILE.fill())


def named_profile(name: str, given: Profile | None) -> Profile:
    """The profile that a file names, by its id or the start of its title."""
    key = label_key(name)
    if given and _answers_to(given, key):
        return given
    for profile_id in builtin_ids():
        if key == label_key(profile_id):
            return builtin(profile_id)
    for profile in builtin_profiles():
        if len(key) > 4 and any(label_key(title).startswith(key) for title in profile.name):
            return profile
    known = ", ".join(builtin_ids())
    raise InputError(
        f"there is no profile {name[:60]!r}. Use one of {known}, or pass your own with --profile",
        f"没有名为 {name[:60]!r} 的规范。可用 {known}，或用 --profile 指定自定义规范",
    )


def profile_named_at(line: int, name: str, given: Profile | None) -> Profile:
    """As `named_profile`, with the line in its error."""
    try:
        return named_profile(name, given)
    except BianmuError as error:
        raise at_line(line, error.message("en"), error.message("zh")) from None


def _answers_to(profile: Profile, key: str) -> bool:
    """A user's own profile stands in for the one that it extends."""
    if key == label_key(profile.id):
        return True
    return profile.id not in builtin_ids() and key == label_key(profile.extends)
