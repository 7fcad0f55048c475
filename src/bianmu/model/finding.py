"""Findings: what is wrong or worth knowing, and where."""

from dataclasses import dataclass, field
from typing import NamedTuple

from bianmu.model.phrases import Detail
from bianmu.model.record import Remark, WrittenRecord
from bianmu.model.rules import RULES, Rule, Severity
from bianmu.model.text import Text, default_language, excerpt

_ABOUT_THE_FILE = (Rule.STRAY_TEXT, Rule.UNMAPPED, Rule.HIDDEN, Rule.REPEATED_ROW)  # a record only carries these


class Violation(NamedTuple):
    """What a standard SHACL report needs beyond the finding."""

    shape: str
    component: str
    path: str
    node: str  # the focus: empty for the record itself, else its group's fragment
    value: str  # as Turtle
    resource: str = ""  # the record's slug, once it has one


@dataclass(frozen=True, slots=True)
class Finding:
    """One thing to know about a record. Fields that don't apply are None."""

    severity: str
    rule: str
    element: str | None
    clause: str | None
    record: str | None
    file: str
    line: int | None
    sheet: str | None
    row: int | None
    column: int | None
    value: str | None
    count: int = 1
    _detail: Detail | None = field(default=None, repr=False)
    _violation: Violation | None = field(default=None, repr=False)

    @property
    def message(self) -> str:
        """The explanation, in the locale's language."""
        return explain(self, default_language())


def cause(finding: Finding, lang: str) -> str:
    """What findings of one kind on one element have in common."""
    what = RULES[finding.rule].cause
    if finding.rule in _ABOUT_THE_FILE and finding.rule != Rule.UNMAPPED:
        return what.say(lang)
    subject = excerpt(finding.element or "") or Text("The record", "本记录")
    if finding.clause:
        sentence = Text("{subject} ({clause}) {what}", "{subject}（{clause}）{what}")
    elif finding.element:
        sentence = Text("{subject} {what}", "{subject} {what}")
    else:
        sentence = Text("{subject} {what}", "{subject}{what}")
    return sentence.fill(subject=subject, clause=finding.clause, what=what).say(lang)


def particulars(finding: Finding, lang: str) -> str:
    """What sets a finding apart from others of its cause."""
    parts = []
    if finding.value:
        parts.append(f"“{excerpt(finding.value)}”")
    if finding._detail:
        parts.append(finding._detail.say(lang))
    if finding.count > 1:
        parts.append(Text("{n} times", "共 {n} 处").fill(n=finding.count).say(lang))
    return Text("; ", "；").say(lang).join(parts)


def explain(finding: Finding, lang: str) -> str:
    own = particulars(finding, lang)
    if not own:
        return cause(finding, lang)
    return cause(finding, lang) + Text(": ", "：").say(lang) + own


def column_letters(column: int) -> str:
    """A column's name in a spreadsheet: A for 1, AA for 27, and nothing for 0."""
    letters = ""
    while column:
        column, last = divmod(column - 1, 26)
        letters = chr(ord("A") + last) + letters
    return letters


def place(finding: Finding) -> str:
    """Where a finding is, as `a.xml:12` or `a.xlsx:Sheet1!C7`."""
    if finding.row is not None:
        sheet = f"{excerpt(finding.sheet)}!" if finding.sheet else ""
        return f"{finding.file}:{sheet}{column_letters(finding.column or 0)}{finding.row}"
    if finding.line:
        return f"{finding.file}:{finding.line}"
    return finding.file


def _about_the_file(record: WrittenRecord, remark: Remark) -> Finding:
    """Stray text has its sheet as its key, and an unused line of a mapping its header."""
    element = sheet = line = row = None
    if remark.rule is Rule.UNMAPPED:
        element = remark.key or None
    elif record.origin.row:
        sheet = remark.key or None
    if record.origin.row:
        row = remark.location.line or None
    else:
        line = remark.location.line or None
    return Finding(
        severity=remark.rule.severity.value,
        rule=remark.rule.value,
        element=element,
        clause=None,
        record=None,
        file=record.origin.file,
        line=line,
        sheet=sheet,
        row=row,
        column=remark.location.column or None,
        value=remark.value or None,
        _detail=remark.detail,
    )


def locate(
    record: WrittenRecord, remark: Remark, severity: Severity | None = None, violation: Violation | None = None
) -> Finding:
    """Turn a remark into a finding. It has its rule's severity unless another is given."""
    if remark.rule in _ABOUT_THE_FILE:
        return _about_the_file(record, remark)
    label, clause = remark.key or None, None
    element = record.profile.elements.get(remark.key)
    if element and remark.rule is not Rule.UNKNOWN_ELEMENT:
        label, clause = element.label, element.clause
    origin = record.origin
    if origin.row:
        line, row = origin.line, remark.location.line or origin.row
    else:
        line, row = remark.location.line or origin.line, None
    return Finding(
        severity=(severity or remark.rule.severity).value,
        rule=remark.rule.value,
        element=label,
        clause=clause,
        record=record.title or None,
        file=origin.file,
        line=line or None,
        sheet=origin.sheet,
        row=row,
        column=remark.location.column or None,
        value=remark.value or None,
        _detail=remark.detail,
        _violation=violation,
    )
