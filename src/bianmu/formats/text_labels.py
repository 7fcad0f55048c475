"""Labels that stand where labelled text would otherwise have more of a value: indented, or in mid-line."""

import re
from functools import cache
from itertools import zip_longest

from bianmu.formats.assembly.controls import control_named
from bianmu.formats.assembly.draft import Draft
from bianmu.formats.assembly.labels import resolve
from bianmu.formats.assembly.splitting import trim
from bianmu.formats.text_blocks import Field, field_of, is_marked
from bianmu.model.folding import simplified
from bianmu.model.phrases import Phrase
from bianmu.model.profile import Profile
from bianmu.model.record import Location
from bianmu.model.rules import Rule

_CLOSING = "）)"


@cache
def _internal_label(profile: Profile) -> re.Pattern[str] | None:
    """One that may be spaced out, and stands before a colon or a tab, or in 【】."""
    internal = [element for element in profile.elements.values() if element.internal and element.holds_values]
    labels = {word for element in internal for word in (element.label, element.english, *element.spellings) if word}
    own = [word for word in labels if all(element.internal for element in profile.named(word))]
    spaced = "|".join(" ?".join(map(re.escape, simplified(word))) for word in sorted(own, key=len, reverse=True))
    pattern = rf"(?P<opening>[(（])?(?<![A-Za-z])(?:(?P<bare>{spaced}) ?[:：\t]|【(?P<boxed>{spaced})】[:：]?)"
    return re.compile(pattern, re.IGNORECASE) if own else None


def has_internal_label(profile: Profile, text: str) -> bool:
    pattern = _internal_label(profile)
    return bool(pattern and pattern.search(simplified(text)))


def _cut_at_internal_labels(draft: Draft, text: str, line: int) -> tuple[str, list[Field]]:
    """The text up to the first such label, and a field for each. What follows one must not be published."""
    pattern = _internal_label(draft.profile)
    matches = list(pattern.finditer(simplified(text))) if pattern else []
    fields = []
    for match, following in zip_longest(matches, matches[1:]):
        label = match["bare"] or match["boxed"]
        value = trim(text[match.end() : following.start() if following else None])
        if match["opening"] and value.endswith(tuple(_CLOSING)):
            value = value[:-1]
        fields.append(Field(label, value, line, []))
        is_in_a_sentence = text[match.start() - 1 : match.start()].isalnum()
        if is_in_a_sentence:
            draft.remark(Rule.INTERPRETED, label, "", Location(line), Phrase.INTERNAL_IN_MID_LINE.fill())
    return text[: matches[0].start()] if matches else text, fields


def _labelled_line(draft: Draft, line: str, number: int) -> Field | None:
    if not trim(line):
        return None
    field = field_of(trim(line), number)
    label = resolve(draft.profile, draft.level_id, field.label)
    return field if label.elements or label.opens or control_named(field.label) else None


def _with_internal_labels(draft: Draft, field: Field) -> list[Field]:
    text, internal = _cut_at_internal_labels(draft, field.text, field.line)
    return [Field(field.label, text, field.line, []), *internal]


def fields_in(draft: Draft, written: Field) -> list[Field]:
    """A known label is a label even when it is indented, as in the NLC rules' examples."""
    if not written.more and not has_internal_label(draft.profile, written.text):
        return [written]
    fields = _with_internal_labels(draft, written)
    for number, line in enumerate(written.more, written.line + 1):
        if is_marked(line):
            fields[-1].more.append(line)
        elif field := _labelled_line(draft, line, number):
            fields += _with_internal_labels(draft, field)
        else:
            text, internal = _cut_at_internal_labels(draft, line, number)
            fields[-1].more.append(text)
            fields += internal
    return fields
