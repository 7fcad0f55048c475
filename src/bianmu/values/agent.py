"""The names of people and bodies, without the padding, roles and Latin forms that are written with them."""

import re
from typing import NamedTuple

from bianmu.model.datafiles import word_lists
from bianmu.model.folding import label_key
from bianmu.model.namespaces import BM, VOCAB
from bianmu.model.phrases import Phrase
from bianmu.model.profile import Element, Profile
from bianmu.model.rules import Rule
from bianmu.values.lists import is_han, is_name_suffix, may_be_two_names
from bianmu.values.typed import Context, Datum, Extra, Form, Implied, Typed

ROLE = BM + "role"
PARALLEL_NAME = BM + "parallelName"
_ROLE_AFTER = re.compile(r"(?P<name>.+?)\s*[(（\[【](?P<roles>[^()（）\[\]【】]{1,40})[)）\]】]")
_ROLE_BEFORE = re.compile(
    r"(?:(?P<roles>[^:：()（）]{1,40})[:：]|[(（\[【](?P<bracketed>[^)）\]】]{1,40})[)）\]】])\s*(?P<name>.+)"
)
_BETWEEN_ROLES = re.compile(r"\s*[、，,/／;；&兼]\s*")
_LATIN = r"[A-ZÀ-Þ][A-Za-zÀ-ɏ .,'’&-]+"
_WITH_LATIN = re.compile(rf"(?P<name>[^()（）]+?)\s*(?:[(（](?P<bracketed>{_LATIN})[)）]|(?P<bare>{_LATIN}))")
# In brackets, the original may also be in Cyrillic, kana or hangul, or have a number where the name has one.
_WITH_ORIGINAL = re.compile(r"(?P<name>[^()（）]{2,}?)\s*[(（](?P<original>[A-ZЀ-ӿぁ-ヿ가-힣][\w .・'-]+)[)）]")
_WITH_OTHER_WORDS = re.compile(
    r"(?:[\[【〔(（][^\W\dA-Za-z]{1,3}[\]】〕)）]\s*)?(?P<name>[^\s(（]..*?)(?:\s*等人?|\s+饰演?.+|\s*[(（]饰演?.+[)）])?"
)
_AROUND_DOT = re.compile(r"\s*·\s*")
_LONGEST = 200


class Name(NamedTuple):
    name: str
    roles: tuple[str, ...] = ()
    parallel: str = ""
    is_trimmed: bool = False  # it had more beside it, for which no profile has a place


def is_role(profile: Profile, word: str) -> bool:
    return profile.vocabulary(VOCAB + "role").has_word(word) or label_key(word) in word_lists("names")["roles"]


def _roles_in(profile: Profile, text: str) -> tuple[str, ...]:
    """None of them unless each word is one."""
    text = "".join(text.split()) if not text.isascii() else text.strip()
    words = [text] if is_role(profile, text) else _BETWEEN_ROLES.split(text)
    return tuple(dict.fromkeys(words)) if all(is_role(profile, word) for word in words) else ()


def _without_roles(profile: Profile, text: str) -> Name:
    if (match := _ROLE_AFTER.fullmatch(text)) and (roles := _roles_in(profile, match["roles"])):
        return Name(match["name"], roles)
    if (match := _ROLE_BEFORE.fullmatch(text)) and (roles := _roles_in(profile, match["roles"] or match["bracketed"])):
        return Name(match["name"], roles)
    name, _, last_word = text.replace("\u3000", " ").rpartition(" ")
    if len(name.strip()) > 1 and not last_word.isascii() and (roles := _roles_in(profile, last_word)):
        return Name(name.strip(), roles)
    return Name(text)


def _without_other_words(found: Name) -> Name:
    """[美]斯皮尔伯格, 梅少山等, and 张三 饰 贾宝玉."""
    match = _WITH_OTHER_WORDS.fullmatch(found.name)
    if not match or match["name"] == found.name:
        return found
    return found._replace(name=match["name"], is_trimmed=True)


def _is_latin_form(text: str) -> bool:
    """Not so a mark such as HD, III or Ltd."""
    return not is_name_suffix(text) and (len(text) > 2 or not text.isupper())


def _without_latin(found: Name) -> Name:
    match = _WITH_LATIN.fullmatch(found.name)
    if not match or len(match["name"]) < 2 or not is_han(match["name"][-1]):
        return found
    latin = (match["bracketed"] or match["bare"]).strip()
    is_set_apart = match["bracketed"] or " " in found.name[match.end("name") :]  # 东方卫视Dragon may be one word
    if not is_set_apart or not _is_latin_form(latin):
        return found
    return found._replace(name=match["name"], parallel=latin)


def _without_original(found: Name) -> Name:
    """中央电视台（CCTV-1） stays whole, since its number says which one it is."""
    match = _WITH_ORIGINAL.fullmatch(found.name)
    if not match or not any(map(is_han, match["name"])) or any(map(is_han, match["original"])):
        return found
    is_numbered = any(map(str.isdigit, match["name"]))
    is_plain_latin = match["original"].isascii() and not is_numbered  # that is for `_without_latin` to judge
    if is_plain_latin or is_numbered != any(map(str.isdigit, match["original"])):
        return found
    return found._replace(name=match["name"], parallel=match["original"])


def _unpadded(name: str) -> str:
    """张　三 and 黑泽 明 can't be two names. 山田 洋次 can, and keeps its space."""
    words = _AROUND_DOT.sub("·", name).split()
    joined = "".join(words)
    has_lone_character = any(len(word) == 1 for word in words)
    is_one_name = len(joined) <= 3 or (len(words) == 2 and len(joined) <= 5)
    if has_lone_character and is_one_name and all(map(is_han, joined)):
        return joined
    return " ".join(words)


def read_name(profile: Profile, text: str) -> Name:
    if (text.isalnum() and "等" not in text) or len(text) > _LONGEST:
        return Name(text)
    found = _without_other_words(_without_roles(profile, text))
    found = _without_original(_without_latin(found))
    return found._replace(name=_unpadded(found.name))


def _has_beside(element: Element, iri: str) -> bool:
    members = element.group.children if element.group else []
    return any(member.property == iri for member in members)


def agent(text: str, context: Context) -> Typed:
    """A role or a parallel name leaves the text only where the profile has another place for it."""
    name, roles, parallel, is_trimmed = read_name(context.profile, text)
    typed = Typed(name, Datum(Form.AGENT, name), wording=text if text != name else "", lossy=is_trimmed)
    if is_trimmed:
        typed.remark(Rule.INTERPRETED, Phrase.WORDS_BESIDE_NAME.fill())
    if parallel and _has_beside(context.element, PARALLEL_NAME):
        typed.implied += (Implied(PARALLEL_NAME, parallel),)
    elif parallel:
        typed.text = _without_other_words(_without_roles(context.profile, text)).name
        typed.extras = (Extra(PARALLEL_NAME, Datum(Form.STRING, parallel)),)
    if roles and _has_beside(context.element, ROLE):
        typed.remark(Rule.INTERPRETED, Phrase.ROLE_BESIDE_NAME.fill())
        typed.implied += tuple(Implied(ROLE, role) for role in roles)
    elif roles:
        typed.text += f"（{'、'.join(roles)}）"
    if may_be_two_names(name):
        typed.remark(Rule.INTERPRETED, Phrase.MAY_BE_TWO.fill())
    return typed
