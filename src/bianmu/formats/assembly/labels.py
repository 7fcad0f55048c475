"""What a label or header means, and which profile a set of them belongs to."""

import difflib
import re
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from bianmu.model.errors import InputError
from bianmu.model.folding import label_key, narrow
from bianmu.model.namespaces import BM, SKOS
from bianmu.model.profile import Element, Profile
from bianmu.model.profiles import builtin, builtin_ids, builtin_profiles

# Labels that say something about a record rather than its resource. Writers use the first spelling.
CONTROLS = {
    "profile": ("规范", "profile"),
    "level": ("层次", "level", "著录层次", "层级"),
    "id": ("记录号", "id", "record id"),
    "parent": ("上级", "parent"),
    "depth": ("嵌套深度", "depth"),
    "scheme": ("编码体系修饰词", "scheme", "encoding scheme", "编码体系"),
}
_NUMBERED = re.compile(r"(.*?[^\d.\s])\s*(?:\((\d{1,4})\)|(\d{1,4})(\.\d{1,4})?)")
_BRACKETED = re.compile(r"(.+?)\s*\(([^()]*)\)")


class Label(NamedTuple):
    elements: tuple[Element, ...] = ()  # those it may mean: at the record's own level, if any is
    number: int = 0  # which occurrence of its group, or of itself
    single: bool = False  # it is numbered down to one value, so its cell is never a list
    unit: str = ""  # as in 实长（分钟）
    loose: bool = False  # it names a section or group, and is taken for the first thing in it
    opens: Element | None = None  # the group that it names


@cache
def _controls() -> dict[str, str]:
    return {label_key(word): name for name, words in CONTROLS.items() for word in words}


def control(label: str) -> str:
    if _controls().get(label_key(label.rpartition(".")[2])) == "scheme":  # it may say whose: 标识符.编码体系修饰词
        return "scheme"
    return _controls().get(label_key(label), "")


def at_level(elements: Sequence[Element], level: str) -> list[Element]:
    """Those of the level itself, or failing that those of the first other level that has any."""
    own = [element for element in elements if level in element.levels]
    return own or [element for element in elements if element.levels == elements[0].levels]


def _plain(profile: Profile, level: str, word: str, above: Sequence[str]) -> Label:
    named = [
        element
        for element in profile.named(word, in_context=bool(above))
        if all(set(profile.named(step)) & {element, *element.ancestors()} for step in above)
    ]
    named = at_level(named, level)
    if holding := tuple(element for element in named if element.holds_values):
        return Label(holding)
    opens = next((element for element in named if element.kind == "group"), None)
    for element in named:
        first = next((e for e in element.descendants() if e.holds_values), None)
        # The feature rules print a class's name under its group's label.
        names_class = first and element.kind == "group" and first.property == BM + "className"
        if first and (names_class or element.label in first.label) and first.kind in ("title", "prose", "agent"):
            return Label((first,), loose=not names_class, opens=opens)
    return Label(opens=opens)


@lru_cache(maxsize=8192)
def resolve(profile: Profile, level: str, written: str) -> Label:
    """Read a label in any of its forms: `关联.包含`, `创建者名称2`, `获奖者1.2`, `音频数据码率(Kbps)`."""
    text = narrow(written[:200]).strip().strip("*: ")
    found = _plain(profile, level, text, ())
    if found.elements or found.opens:
        return found
    number, single, unit = 0, False, ""
    if numbered := _NUMBERED.fullmatch(text):
        text, number, single = numbered[1], int(numbered[2] or numbered[3]), bool(numbered[4])
    elif bracketed := _BRACKETED.fullmatch(text):
        text, unit = bracketed.groups()
    *above, word = text.split(".")
    for index, step in enumerate(above):
        if numbered := _NUMBERED.fullmatch(step):
            above[index], number = numbered[1], int(numbered[2] or numbered[3])
    return _plain(profile, level, word, above)._replace(number=number, single=single, unit=unit)


@cache
def qualified(profile: Profile, level: str, element: Element) -> str:
    """The shortest label that means this element and no other."""
    names = [element.label, *(f"{above.label}.{element.label}" for above in element.ancestors())]
    return next((name for name in names if resolve(profile, level, name).elements == (element,)), element.label)


@lru_cache(maxsize=1024)
def likeliest(profile: Profile, written: str) -> Element | None:
    words: dict[str, Element] = {}
    for element in profile.elements.values():
        if element.holds_values:
            everyday = profile.ontology.values(element.property, SKOS + "hiddenLabel")
            for word in (element.label, element.english, *element.spellings, *everyday):
                words.setdefault(label_key(word), element)
    close = difflib.get_close_matches(label_key(written[:60]), words, n=1, cutoff=0.85 if written.isascii() else 0.6)
    return words[close[0]] if close else None


def fit(profile: Profile, label: str) -> int:
    """How well a label fits a profile: best as the standard's own name for an element, not at all if unknown."""
    found = resolve(profile, profile.default_level.id, label)
    if not found.elements:
        return 0
    own_name = any(label_key(name) in label_key(label) for e in found.elements for name in e.name)
    return 2 if own_name and not found.loose and found.elements[0].levels else 1


def detect(labels: Iterable[str], values: Iterable[str] = ()) -> Profile:
    """The built-in profile that fits best. Level names and default values (音频资源) count too."""
    names, texts = set(labels), set(values)

    def score(profile: Profile) -> int:
        marks = {e.rules.default for e in profile.elements.values()}
        marks |= {word for level in profile.levels.values() for word in (level.id, level.name.zh)}
        return sum(fit(profile, name) for name in names) + 2 * len(texts & marks)

    return max(builtin_profiles(), key=score)


def named_profile(name: str, given: Profile | None) -> Profile:
    """The profile that a file names. A user's own profile stands in for the one that it extends."""
    key = label_key(name)
    if given and (key == label_key(given.id) or (key == label_key(given.extends) and given.id not in builtin_ids())):
        return given
    for known in builtin_ids():
        if key == label_key(known):
            return builtin(known)
    for profile in builtin_profiles():
        if len(key) > 4 and any(label_key(title).startswith(key) for title in profile.name):
            return profile
    known = ", ".join(builtin_ids())
    raise InputError(
        f"there is no profile {name[:60]!r}. Use one of {known}, or pass your own with --profile",
        f"没有名为 {name[:60]!r} 的规范。可用 {known}，或用 --profile 指定自定义规范",
    )
