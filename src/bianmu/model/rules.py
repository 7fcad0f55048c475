"""The rules that a finding can be about. Their names are public, and docs/validation.md lists them."""

from enum import StrEnum

from bianmu.model.text import Text


class Severity(StrEnum):
    """From the gravest down."""

    ERROR = "error"
    WARNING = "warning"
    INFO = "info"


SEVERITIES: dict[str, Text] = {
    Severity.ERROR: Text("error", "错误"),
    Severity.WARNING: Text("warning", "警告"),
    Severity.INFO: Text("info", "提示"),
}


class Rule(StrEnum):
    severity: Severity  # unless the profile softens it
    cause: Text

    def __new__(cls, name: str, severity: Severity, en: str, zh: str) -> "Rule":
        rule = str.__new__(cls, name)
        rule._value_ = name
        rule.severity = severity
        rule.cause = Text(en, zh)
        return rule

    @property
    def tallied(self) -> bool:
        """Whether it is reported once with a count, and not at every place."""
        return self.severity is Severity.INFO

    REQUIRED = "required", Severity.ERROR, "is mandatory but missing", "为必选项，但未著录"
    REPEATED = "repeated", Severity.ERROR, "may be given only once", "不可重复"
    TYPE = "type", Severity.ERROR, "has a value of the wrong type", "取值无效"
    FRAMES = "frames", Severity.ERROR, "has an impossible frame number", "帧号超出范围"
    ORDER = "order", Severity.ERROR, "is out of order", "先后颠倒"
    TOO_LONG = "too-long", Severity.ERROR, "is too long", "过长"
    MISALIGNED = "misaligned", Severity.ERROR, "has a list that doesn't line up", "并列的取值个数对不上"
    LEVEL = "level", Severity.ERROR, "names no level of this profile", "不是本规范的层次"

    UNLISTED = "unlisted", Severity.WARNING, "has a term outside the list", "取值不在规范词表中"
    WRONG_LEVEL = "wrong-level", Severity.WARNING, "does not belong at this level", "不属于本层次"
    UNPAIRED = "unpaired", Severity.WARNING, "is missing from a pair", "须成对著录，但未著录"
    PAST_TOTAL = "past-total", Severity.WARNING, "is past the total", "超过了总数"
    OUTSIDE_PARENT = (
        "outside-parent",
        Severity.WARNING,
        "lies outside the time span of its parent",
        "超出上层的时间范围",
    )
    IMPLAUSIBLE = "implausible", Severity.WARNING, "is too large to be true", "数值大得不合常理"
    IMPRECISE = "imprecise", Severity.WARNING, "must be given to the day", "须精确到日"
    UNCERTAIN = "uncertain", Severity.WARNING, "is not a plain date", "不是确切的公历日期"
    LIST_LIKE = "list-like", Severity.WARNING, "looks like a list, or a piece of one", "像是多个取值或其残片"
    CELL = "cell", Severity.WARNING, "may not be what was meant", "单元格的内容可能有误"
    HIDDEN = "hidden", Severity.WARNING, "Part of the workbook is hidden", "工作簿中有隐藏的内容"
    SCHEME = "scheme", Severity.WARNING, "does not follow its encoding scheme", "不符合其编码体系"
    UNCLASSED = "unclassed", Severity.WARNING, "names no single class", "无法确定类目"
    CLASS_NAME = "class-name", Severity.WARNING, "has a name that is not its number's", "类名与分类号不符"
    LANGUAGE = "language", Severity.WARNING, "is not the name or code of a language", "不是语种名称或代码"
    PLACE = "place", Severity.WARNING, "names areas that don't lie in one another", "所写的地区互不隶属"
    DUPLICATE = "duplicate", Severity.WARNING, "has the same value twice", "同一取值著录了两次"
    AMBIGUOUS_LINK = (
        "ambiguous-link",
        Severity.WARNING,
        "matches several records, so it is not linked",
        "匹配到多条记录，未建立关联",
    )
    IRI_CLASH = "iri-clash", Severity.WARNING, "shares its key with another record", "与另一条记录的标识相同"
    SUPERSEDED = (
        "superseded",
        Severity.WARNING,
        "differs from the same record in another file",
        "与另一文件中的同一记录不一致",
    )
    NO_PARENT = "no-parent", Severity.WARNING, "has no parent in its file", "在文件中找不到上层记录"
    STRAY_TEXT = "stray-text", Severity.WARNING, "Text outside any record was not read", "记录之外的文字未读取"
    UNMAPPED = (
        "unmapped",
        Severity.WARNING,
        "is in the mapping, but no header has that name",
        "见于映射文件，但表中没有这一列",
    )
    UNLIKE_FILE = "unlike-file", Severity.WARNING, "disagrees with the media file", "与媒体文件不符"
    OUTSIDE_FILE = "outside-file", Severity.WARNING, "lies outside the media file", "超出媒体文件的范围"
    DRAFT = "draft", Severity.WARNING, "is a draft that nobody has checked", "是未经核对的草稿"

    UNKNOWN_ELEMENT = (
        "unknown-element",
        Severity.INFO,
        "is not in the profile: a load keeps it, unpublished",
        "不在规范中，载入后保留但不发布",
    )
    INTERPRETED = "interpreted", Severity.INFO, "had to be interpreted", "经过了解读"
    ASSUMED_RATE = "assumed-rate", Severity.INFO, "counts frames, taken at 25 a second", "以帧计，按每秒 25 帧换算"
    SKIPPED = "skipped", Severity.INFO, "lies outside the records, and was not read", "位于记录之外，未读取"
    REPEATED_ROW = "repeated-row", Severity.INFO, "A repeated row was read once", "重复的行只读取一次"
    DETECTED = "detected", Severity.INFO, "was not named, so it was detected", "未指定，已自动识别"


RULES = {rule.value: rule for rule in Rule}
