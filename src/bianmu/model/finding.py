"""Findings: what is wrong or worth knowing, and where."""

from dataclasses import dataclass, field
from typing import NamedTuple

from bianmu.model.record import Remark, Unit
from bianmu.model.text import Text, default_language, excerpt

SEVERITIES = {"error": Text("error", "错误"), "warning": Text("warning", "警告"), "info": Text("info", "提示")}


class Rule(NamedTuple):
    severity: str  # unless the profile softens it
    cause: Text
    tallied: bool = False  # reported once with a count, not at every place


RULES = {
    "required": Rule("error", Text("is mandatory but missing", "为必选项，但未著录")),
    "repeated": Rule("error", Text("may be given only once", "不可重复")),
    "type": Rule("error", Text("has a value of the wrong type", "取值无效")),
    "frames": Rule("error", Text("has an impossible frame number", "帧号超出范围")),
    "order": Rule("error", Text("is out of order", "先后颠倒")),
    "too-long": Rule("error", Text("is too long", "过长")),
    "misaligned": Rule("error", Text("has a list that doesn't line up", "并列的取值个数对不上")),
    "level": Rule("error", Text("names no level of this profile", "不是本规范的层次")),
    "unlisted": Rule("warning", Text("has a term outside the list", "取值不在规范词表中")),
    "wrong-level": Rule("warning", Text("does not belong at this level", "不属于本层次")),
    "unpaired": Rule("warning", Text("is missing from a pair", "须成对著录，但未著录")),
    "past-total": Rule("warning", Text("is past the total", "超过了总数")),
    "outside-parent": Rule("warning", Text("lies outside the time span of its parent", "超出上层的时间范围")),
    "implausible": Rule("warning", Text("is too large to be true", "数值大得不合常理")),
    "imprecise": Rule("warning", Text("must be given to the day", "须精确到日")),
    "scheme": Rule("warning", Text("does not follow its encoding scheme", "不符合其编码体系")),
    "unclassed": Rule("warning", Text("names no single class", "无法确定类目")),
    "language": Rule("warning", Text("is not the name or code of a language", "不是语种名称或代码")),
    "duplicate": Rule("warning", Text("has the same value twice", "同一取值著录了两次")),
    "ambiguous-link": Rule(
        "warning", Text("matches several records, so it is not linked", "匹配到多条记录，未建立关联")
    ),
    "iri-clash": Rule("warning", Text("shares its key with another record", "与另一条记录的标识相同")),
    "superseded": Rule("warning", Text("differs from the same record in another file", "与另一文件中的同一记录不一致")),
    "no-parent": Rule("warning", Text("has no parent in its file", "在文件中找不到上层记录")),
    "stray-text": Rule("warning", Text("Text outside any record was not read", "记录之外的文字未读取")),
    "unmapped": Rule(
        "warning", Text("is in the mapping, but no header has that name", "见于映射文件，但表中没有这一列")
    ),
    "unknown-element": Rule(
        "info", Text("is not in the profile: a load keeps it, unpublished", "不在规范中，载入后保留但不发布"), True
    ),
    "interpreted": Rule("info", Text("had to be interpreted", "经过了解读"), True),
    "assumed-rate": Rule("info", Text("counts frames, taken at 25 a second", "以帧计，按每秒 25 帧换算"), True),
    "skipped": Rule("info", Text("lies outside the records, and was not read", "位于记录之外，未读取"), True),
    "detected": Rule("info", Text("was not named, so it was detected", "未指定，已自动识别"), True),
}


class Violation(NamedTuple):
    """What a standard SHACL report needs beyond the finding."""

    shape: str
    component: str
    path: str
    node: str  # the focus: empty for the record itself, else its group's fragment
    term: str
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
    _detail: Text | None = field(default=None, repr=False)
    _violation: Violation | None = field(default=None, repr=False)

    @property
    def message(self) -> str:
        """The explanation, in the locale's language."""
        return explain(self, default_language())


def cause(finding: Finding, lang: str) -> str:
    """What findings of one kind on one element have in common."""
    if finding.rule == "stray-text":
        return RULES[finding.rule].cause.say(lang)
    subject = excerpt(finding.element or "") or Text("The record", "本记录").say(lang)
    what = RULES[finding.rule].cause.say(lang)
    if lang == "zh":
        return (
            f"{subject}（{finding.clause}）{what}" if finding.clause else subject + " " * bool(finding.element) + what
        )
    return f"{subject} ({finding.clause}) {what}" if finding.clause else f"{subject} {what}"


def particulars(finding: Finding, lang: str) -> str:
    parts = [f"“{excerpt(finding.value)}”"] if finding.value else []
    if finding._detail:
        parts.append(finding._detail.say(lang))
    if finding.count > 1:
        parts.append(Text("{n} times", "共 {n} 处").fill(n=finding.count).say(lang))
    return Text("; ", "；").say(lang).join(parts)


def explain(finding: Finding, lang: str) -> str:
    return Text(": ", "：").say(lang).join(filter(None, (cause(finding, lang), particulars(finding, lang))))


def column_letters(column: int) -> str:
    return column_letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""


def place(finding: Finding) -> str:
    if finding.row is None:
        return f"{finding.file}:{finding.line}" if finding.line else finding.file
    sheet = f"{excerpt(finding.sheet)}!" if finding.sheet else ""
    return f"{finding.file}:{sheet}{column_letters(finding.column or 0)}{finding.row}"


def locate(unit: Unit, remark: Remark, severity: str = "", violation: Violation | None = None) -> Finding:
    """Turn a remark into a finding. Its key is an element's, or else the name to show."""
    if remark.rule in ("stray-text", "unmapped"):  # about the file; the record only carries it
        name, stray = remark.key or None, remark.rule == "stray-text"
        line, sheet, row = (
            (None, name if stray else None, remark.at or None) if unit.row else (remark.at or None, None, None)
        )
        return Finding(
            "warning",
            remark.rule,
            None if stray else name,
            None,
            None,
            unit.file,
            line,
            sheet,
            row,
            remark.column or None,
            remark.value or None,
            1,
            remark.detail,
        )
    element = None if remark.rule == "unknown-element" else unit.profile.elements.get(remark.key)
    return Finding(
        severity=severity or RULES[remark.rule].severity,
        rule=remark.rule,
        element=element.label if element else remark.key or None,
        clause=element.clause if element else None,
        record=unit.title or None,
        file=unit.file,
        line=(unit.line if unit.row else remark.at or unit.line) or None,
        sheet=unit.sheet,
        row=(remark.at or unit.row) if unit.row else None,
        column=remark.column or None,
        value=remark.value or None,
        _detail=remark.detail,
        _violation=violation,
    )
