"""Identifiers, and other text whose encoding scheme can be checked."""

import re
from collections.abc import Callable

from bianmu.model.folding import identifier_key, narrow
from bianmu.model.namespaces import BM, VOCAB, local_name
from bianmu.model.text import Text
from bianmu.values.typed import Context, Typed, interpreted, plain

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


def _isrc(text: str, context: Context) -> Text | None:
    from stdnum import isrc

    # The older national form divides its digits differently, and may end in a carrier mark such as /V·S.
    valid = isrc.is_valid(identifier_key(text))
    return None if valid else Text("not an ISRC, such as CN-A60-02-307-01", "不是 ISRC，如 CN-A60-02-307-01")


def _isbn(text: str, context: Context) -> Text | None:
    from stdnum import exceptions, isbn

    try:
        isbn.validate(identifier_key(text))
    except exceptions.InvalidChecksum:
        return Text("the ISBN fails its check digit", "ISBN 校验位不符")
    except exceptions.ValidationError:
        return Text("not an ISBN of 10 or 13 digits", "不是 10 位或 13 位的 ISBN")
    return None


def _media_type(text: str, context: Context) -> Text | None:
    match = _MEDIA_TYPE.fullmatch(narrow(text).lower())
    if not match:
        return Text("not a media type, such as video/mp4", "不是媒体类型，如 video/mp4")
    known = context.profile.terms.values(SCHEMES + "/imt", BM + "knownValue")
    listed_kind = any(name.startswith(match[1] + "/") for name in known)
    if listed_kind and f"{match[1]}/{match[2]}" not in known and not match[2].startswith(("x-", "vnd.", "prs.")):
        return Text("not a registered media type that bianmu knows", "不是已知的注册媒体类型")
    return None


def _country(text: str, context: Context) -> Text | None:
    from langcodes import data_dicts, tag_is_valid

    code = re.fullmatch(r"([A-Z]{2})(?:-[A-Z0-9]{1,3})?|([A-Z]{3}|[0-9]{3})", text.upper())
    region = code and (code[1] or data_dicts.TERRITORY_REPLACEMENTS.get(code[2].lower(), ""))
    valid = region and tag_is_valid(f"und-{region}") and not re.fullmatch("AA|Q[M-Z]|X.|ZZ", region)  # private use
    return None if valid else Text("not an ISO 3166 code, such as CN", "不是 ISO 3166 代码，如 CN")


_CHECKS: dict[str, Callable[[str, Context], Text | None]] = {
    "isrc": _isrc,
    "isbn": _isbn,
    "imt": _media_type,
    "iso3166": _country,
    "uri": lambda text, _: None if _URI.fullmatch(text) else Text("not a URI", "不是 URI"),
    "doi": lambda text, _: (
        None if _DOI.fullmatch(text) else Text("not a DOI, such as 10.1000/182", "不是 DOI，如 10.1000/182")
    ),
}


def scheme_fault(text: str, context: Context) -> tuple[tuple[str, Text], ...]:
    check = _CHECKS.get(local_name(context.scheme))
    fault = check(text, context) if check else None
    return (("scheme", fault),) if fault else ()


def coded(text: str, context: Context) -> Typed:
    """Text with the scheme that was stated for it, checked where it can be."""
    typed = plain(text)
    if context.scheme:
        typed.scheme, typed.remarks = context.scheme, scheme_fault(text, context)
    return typed


def relation(text: str, context: Context) -> Typed:
    typed = coded(text, context)
    if re.fullmatch(r"[^《》]*《[^《》]+》\w[^《》]*", text):
        typed.remarks += interpreted("it may be linked by the title in 《》 alone", "可能仅按《》中的题名建立关联")
    return typed


def identifier(text: str, context: Context) -> Typed:
    allowed = context.element.rules.get("schemes", "").split(",")
    if not context.scheme:
        evident = (name for name, form in _EVIDENT.items() if name in allowed and form.fullmatch(text))
        name = allowed[0] if len(allowed) == 1 else next(evident, "")
        context = context._replace(scheme=name and f"{SCHEMES}/{name}")
    return coded(text, context)
