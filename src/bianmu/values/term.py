"""Controlled values: terms of a list, and languages."""

import re

from bianmu.model.namespaces import local_name
from bianmu.model.text import Text
from bianmu.values.identifier import scheme_fault
from bianmu.values.typed import Context, Term, Typed, interpreted

_AS_TIME = re.compile(r"(\d\d):(\d\d):(\d\d)")
_LANGUAGE_NAME = re.compile(r".+(语|語|文|话|話|方言|文字)\s*([(（].*[)）])?")
_LANGUAGE_CODE = re.compile(r"[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8})*")


def _known(word: str, written: str, context: Context) -> Typed | None:
    vocabulary = context.profile.vocabulary(context.element.vocabulary, context.element.term_list)
    found = vocabulary.find(word)
    if not found:
        return None
    concept, covered = found
    return Typed(written if covered else vocabulary.label(concept), Term("concept", concept), keeps_wording=covered)


def _local(text: str, context: Context) -> Typed:
    return Typed(text, Term("term", text, local_name(context.element.vocabulary) or "local"))


def term(text: str, context: Context) -> Typed:
    typed = _known(text, text, context)
    if not typed and (time := _AS_TIME.fullmatch(text)):
        ratio = [str(int(part)) for part in time.groups()]
        typed = _known(":".join(ratio), text, context) or _known(":".join(ratio).removesuffix(":0"), text, context)
        if typed:
            typed.remarks = interpreted("a ratio that a spreadsheet turned into a time", "被电子表格误作时间的比值")
    typed = typed or _local(text, context)
    if context.scheme.endswith("/dcmitype"):
        if typed.term and typed.term.form != "concept":
            typed.remarks += (("scheme", Text("not a DCMI Type", "不是 DCMI 类型")),)
    elif context.scheme:
        typed.scheme = context.scheme
        typed.remarks += scheme_fault(text, context)
    return typed


def language(text: str, context: Context) -> Typed:
    typed = _known(text, text, context)
    is_code = False
    if _LANGUAGE_CODE.fullmatch(text):
        import langcodes

        is_code = langcodes.tag_is_valid(text)
        if is_code and not typed:
            tag = langcodes.standardize_tag(text)
            typed = _known(tag.partition("-")[0], text, context)
            if typed:
                typed.text, typed.keeps_wording = text, True
            else:
                typed = _local(tag, context)
    if not typed:
        typed = _local(text, context)
        if not _LANGUAGE_NAME.fullmatch(text):
            nearest = context.profile.vocabulary(context.element.vocabulary).find(text + "语")
            label = nearest and context.profile.vocabulary(context.element.vocabulary).label(nearest[0])
            typed.remarks = (("language", Text(f"nearest: {label}", f"最接近：{label}") if label else None),)
            return typed
    three_letters = context.scheme.endswith("/iso639-2")
    if (three_letters or context.scheme.endswith("/rfc4646")) and not (
        is_code and (len(text) == 3 or not three_letters)
    ):
        example = "chi" if three_letters else "zh"
        typed.remarks += (("scheme", Text(f"expected a code such as {example}", f"应为代码，如 {example}")),)
    return typed
