"""Controlled values: terms of a list, and languages."""

import re

from bianmu.model.namespaces import DCTERMS, SKOS, local_name
from bianmu.model.phrases import Phrase
from bianmu.model.rules import Rule
from bianmu.values.identifier import SCHEMES, apply_scheme
from bianmu.values.languages import language_code, language_name
from bianmu.values.typed import Context, Datum, Form, Typed

_AS_TIME = re.compile(r"(\d\d):(\d\d):(\d\d)")
_MEDIA_TYPE = re.compile(r"(audio|video|application)/[a-z0-9.+-]+")
_LANGUAGE_NAME = re.compile(r".+(语|語|文|话|話|方言|文字)\s*([(（].*[)）])?")
_LANGUAGE_CODE = re.compile(r"[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8})*")


def _known(word: str, context: Context) -> Typed | None:
    vocabulary = context.profile.vocabulary(context.element.vocabulary, context.element.term_list)
    found = vocabulary.find(word)
    if not found:
        return None
    datum = Datum(Form.CONCEPT, found.concept)
    if found.covered:
        return Typed(word, datum, keeps_wording=True)
    return Typed(vocabulary.label(found.concept), datum)


def _local(text: str, context: Context) -> Typed:
    return Typed(text, Datum(Form.TERM, text, local_name(context.element.vocabulary) or "local"))


def _ratio(text: str, context: Context) -> Typed | None:
    """A spreadsheet makes 04:03:00 of 4:3, and 04:02:02 of 4:2:2."""
    time = _AS_TIME.fullmatch(text)
    if not time:
        return None
    ratio = ":".join(str(int(part)) for part in time.groups())
    typed = _known(ratio, context) or _known(ratio.removesuffix(":0"), context)
    if typed is None:
        return None
    if typed.keeps_wording:
        typed.text = text
    typed.remark(Rule.INTERPRETED, Phrase.RATIO_AS_TIME.fill())
    return typed


def term(text: str, context: Context) -> Typed:
    known = _known(text, context) or _ratio(text, context)
    typed = known or _local(text, context)
    if not context.scheme and "imt" in context.element.rules.schemes and _MEDIA_TYPE.fullmatch(text):
        typed.scheme = f"{SCHEMES}/imt"
    elif not context.scheme.endswith("/dcmitype"):
        apply_scheme(typed, text, context)
    elif not known:
        typed.remark(Rule.SCHEME, Phrase.NOT_DCMI_TYPE.fill())
    return typed


def _is_language_code(text: str) -> bool:
    if not _LANGUAGE_CODE.fullmatch(text):
        return False
    import langcodes

    return langcodes.tag_is_valid(text)


def _language_with_code(code: str, context: Context) -> Typed | None:
    """A shipped concept, or else the catalogue's own under the language's usual name."""
    name = language_name(code)
    return _known(code, context) or (_local(name, context) if name else None)


def _language_by_code(code: str, context: Context) -> Typed:
    import langcodes

    tag = langcodes.standardize_tag(code)
    typed = _language_with_code(tag.partition("-")[0], context)
    if typed is None:
        return _local(tag, context)
    typed.text = code
    typed.keeps_wording = True
    return typed


def _has_several_codes(typed: Typed, context: Context) -> bool:
    """Then one of them says more than the language's name does."""
    notations = context.profile.ontology.objects(typed.datum.text, SKOS + "notation") if typed.datum else []
    return sum(str(notation).endswith(f"{DCTERMS}ISO639-3>") for notation in notations) > 1


def _no_language(text: str, context: Context) -> Typed:
    """Most often it is a country or a people, such as 俄罗斯."""
    typed = _local(text, context)
    languages = context.profile.vocabulary(context.element.vocabulary)
    if nearest := languages.find(text + "语"):
        typed.remark(Rule.LANGUAGE, Phrase.NEAREST.fill(label=languages.label(nearest.concept)))
    else:
        typed.remark(Rule.LANGUAGE)
    return typed


def language(text: str, context: Context) -> Typed:
    is_code = _is_language_code(text)
    if known := _known(text, context):
        typed = known
        if is_code and _has_several_codes(known, context):
            typed = Typed(text, known.datum, keeps_wording=True)
    elif is_code:
        typed = _language_by_code(text, context)
    elif code := language_code(text):
        typed = _language_by_code(code, context)
        typed.text = text
        typed.keeps_wording = typed.datum != _local(text, context).datum
    elif _LANGUAGE_NAME.fullmatch(text):
        typed = _local(text, context)
    else:
        return _no_language(text, context)
    if context.scheme.endswith("/iso639-2") and not (is_code and len(text) == 3):
        typed.remark(Rule.SCHEME, Phrase.EXPECTED_LANGUAGE_CODE.fill(example="chi"))
    if context.scheme.endswith("/rfc4646") and not is_code:
        typed.remark(Rule.SCHEME, Phrase.EXPECTED_LANGUAGE_CODE.fill(example="zh"))
    return typed
