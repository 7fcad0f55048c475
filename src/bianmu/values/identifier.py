"""Identifiers, and other text whose encoding scheme can be checked."""

import re
from collections.abc import Callable

from bianmu.model.folding import narrow
from bianmu.model.namespaces import BM, VOCAB, local_name
from bianmu.model.phrases import Phrase
from bianmu.model.rules import Rule
from bianmu.values.typed import Context, Typed, plain

SCHEMES = VOCAB + "encoding-scheme"
_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:[^\s<>\"{}|\\^`]+")
_DOI = re.compile(r"(?:doi:\s*|https?://(?:dx\.)?doi\.org/)?10\.\d{4,9}(?:\.\d+)*/\S+", re.IGNORECASE)
_MEDIA_TYPE = re.compile(r"(application|audio|font|image|message|model|multipart|text|video)/ ?([\w.+-]+)")
# An unstated scheme is recognised only from a form that a local code would not have by chance.
_EVIDENT = {
    "doi": _DOI,
    "uri": re.compile(r"(?:https?://|urn:)\S+"),
    "isrc": re.compile(r"(?:ISRC\s*)?[A-Z]{2}-[A-Z0-9]{3}-\d\d-[\d-]{5,6}(?:/.*)?"),
    "isbn": re.compile(r"ISBN.+|97[89]-[\d-]{10,13}"),
}


def _bare(text: str, scheme: str) -> str:
    """A code without its scheme's name before it, or a carrier or class mark after it."""
    folded = "".join(narrow(text).casefold().split())
    return folded.removeprefix(scheme).removeprefix(":").partition("/")[0]


def _isrc(text: str, context: Context) -> Phrase | None:
    from stdnum import isrc

    # The older national form divides its digits differently, and may end in a carrier mark such as /V·S.
    return None if isrc.is_valid(_bare(text, "isrc")) else Phrase.NOT_ISRC


def _isbn(text: str, context: Context) -> Phrase | None:
    from stdnum import exceptions, isbn

    try:
        isbn.validate(_bare(text, "isbn"))
    except exceptions.InvalidChecksum:
        return Phrase.ISBN_CHECK_DIGIT
    except exceptions.ValidationError:
        return Phrase.NOT_ISBN
    return None


def _media_type(text: str, context: Context) -> Phrase | None:
    match = _MEDIA_TYPE.fullmatch(narrow(text).lower())
    if not match:
        return Phrase.NOT_MEDIA_TYPE
    main_type, subtype = match.groups()
    known = context.profile.ontology.values(SCHEMES + "/imt", BM + "knownValue")
    has_list = any(name.startswith(main_type + "/") for name in known)
    is_private = subtype.startswith(("x-", "vnd.", "prs."))
    if has_list and not is_private and f"{main_type}/{subtype}" not in known:
        return Phrase.UNREGISTERED_MEDIA_TYPE
    return None


def _country(text: str, context: Context) -> Phrase | None:
    from langcodes import data_dicts, tag_is_valid

    code = re.fullmatch(r"([A-Z]{2})(?:-[A-Z0-9]{1,3})?|([A-Z]{3}|[0-9]{3})", text.upper())
    if not code:
        return Phrase.NOT_COUNTRY_CODE
    two_letters = code[1] or data_dicts.TERRITORY_REPLACEMENTS.get(code[2].lower(), "")
    is_private = re.fullmatch("AA|Q[M-Z]|X.|ZZ", two_letters)
    if not two_letters or is_private or not tag_is_valid(f"und-{two_letters}"):
        return Phrase.NOT_COUNTRY_CODE
    return None


def _uri(text: str, context: Context) -> Phrase | None:
    return None if _URI.fullmatch(text) else Phrase.NOT_URI


def _doi(text: str, context: Context) -> Phrase | None:
    return None if _DOI.fullmatch(text) else Phrase.NOT_DOI


# Each says what is wrong with a text under its scheme, if anything is.
_CHECKS: dict[str, Callable[[str, Context], Phrase | None]] = {
    "isrc": _isrc,
    "isbn": _isbn,
    "imt": _media_type,
    "iso3166": _country,
    "uri": _uri,
    "doi": _doi,
}


def apply_scheme(typed: Typed, text: str, context: Context) -> None:
    """Give a value the scheme that was stated for it, and check it where it can be."""
    if not context.scheme:
        return
    typed.scheme = context.scheme
    check = _CHECKS.get(local_name(context.scheme))
    if check and (fault := check(text, context)):
        typed.remark(Rule.SCHEME, fault.fill())


def coded(text: str, context: Context) -> Typed:
    """Text, with its scheme if it has one."""
    typed = plain(text)
    apply_scheme(typed, text, context)
    return typed


def relation(text: str, context: Context) -> Typed:
    typed = coded(text, context)
    if re.fullmatch(r"[^《》]*《[^《》]+》\w[^《》]*", text):
        typed.remark(Rule.INTERPRETED, Phrase.LINKED_BY_MARKED_TITLE.fill())
    return typed


def _unstated_scheme(text: str, allowed: tuple[str, ...]) -> str:
    if len(allowed) == 1:
        return f"{SCHEMES}/{allowed[0]}"
    for name, form in _EVIDENT.items():
        if name in allowed and form.fullmatch(text):
            return f"{SCHEMES}/{name}"
    return ""


def identifier(text: str, context: Context) -> Typed:
    scheme = context.scheme or _unstated_scheme(text, context.element.rules.schemes)
    return coded(text, context._replace(scheme=scheme))
