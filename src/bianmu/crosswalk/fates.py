"""What a conversion can do with a value, and why."""

from dataclasses import dataclass, field
from enum import Enum, StrEnum
from typing import NamedTuple

from bianmu.model.profile import Element
from bianmu.model.record import Value, WrittenRecord
from bianmu.model.text import Text


class Status(StrEnum):
    """The names are public: a loss report has them."""

    wording: Text

    def __new__(cls, name: str, zh: str) -> "Status":
        status = str.__new__(cls, name)
        status._value_ = name
        status.wording = Text(name, zh)
        return status

    KEPT = "kept", "保留"
    BROADENED = "broadened", "泛化"
    JOINED = "joined", "合并"
    DERIVED = "derived", "推导"
    LOST = "lost", "丢失"
    NOTED = "noted", "入附注"
    UNLISTED = "unlisted", "不在词表中"


class Reason(Enum):
    def __init__(self, en: str, zh: str) -> None:
        self.wording = Text(en, zh)

    NONE = "", ""

    # Why a value has no element, and so goes into a note or is lost
    NO_LEVEL = "the target has no such level", "目标规范没有这一层次"
    NO_ELEMENT = "the target has no element for it at this level", "目标规范在该层次没有对应的著录项"
    NARROWER = (
        "the target's element is narrower, and would claim more than is known",
        "目标著录项含义更窄，不能据此断言",
    )
    INTERNAL = (
        "it is internal, and the target has no internal element for it",
        "属内部信息，目标规范没有对应的内部著录项",
    )
    LEFT_OUT = "it is internal, and was to be left out", "属内部信息，已按要求略去"
    UNKNOWN = "it is not an element of the source profile", "不是来源规范的著录项"
    NO_VALUE = "it means unknown", "其含义为不详"
    FULL = "the target takes only one", "目标著录项不可重复"
    NO_FIT = "the target's element can't hold such a value", "目标著录项不能容纳这种取值"
    NO_SIDE = "it fits none of the target's narrower elements", "不属于目标规范中任何一个更窄的著录项"
    MISLEADS = "among the converted records it would point at another one", "转换后会误指另一条记录"

    # How a value that arrives differs
    BROADER = "the target's element is broader", "目标著录项含义更宽"
    BROADER_TERM = "the target's list has only a broader term", "目标词表只有上位词"
    UNLISTED = "the target's list lacks the term, and has no broader one", "目标词表没有该词，也没有上位词"
    NEAREST = (
        "the target's element is only the nearest in meaning",
        "目标著录项只是含义最接近的一项",
    )
    FILED = "the target's list files the term under another", "目标词表把该词归入另一个词"
    TRIMMED = "only its date, time or name is kept", "只保留其中的日期、时间或名称"
    SECONDS = "the target gives times in whole seconds", "目标规范的时间只精确到秒"
    SCHEME = "the target has no place for its encoding scheme", "目标规范无处著录其编码体系"
    PIECES = "the target reads it as several values", "目标规范会将其拆为多个取值"
    JOIN = "the target has one text for the whole group", "目标规范用一段文字著录整组内容"
    BRACKETED = "the target gives the parallel name in brackets after the name", "目标规范把并列名括注在名称之后"
    UNLINKED = "among the converted records it no longer singles out its target", "转换后不再能唯一确定所指的记录"

    # How a value is derived or added
    PARSE = "it is taken apart into the target's qualifiers", "已拆分到目标规范的各修饰词"
    CHOOSES = "it chose the target's element or scheme", "用于确定目标著录项或编码体系"
    TIMES = "it follows from the other two of start, duration and end", "可由入点、实长、出点中的另两项推出"
    NESTED = "the record now lies in the parent that it named", "记录已嵌入它所指的上层记录"
    BY_NAME = "it is the number that the class name has", "即类名对应的分类号"
    BY_LEVEL = "the target's level says it", "由目标规范的层次即可知"
    BY_ABSENCE = "the target says it by leaving an element out", "目标规范不著录该项即表示没有"
    BY_NUMBER = "it is the name that the class number has", "即分类号对应的类名"
    INHERITED = (
        "its collection has no level in the target, so each member says it",
        "目标规范没有集合层，改由各成员著录",
    )
    SERIES = "it describes the series, which has a record of its own", "属于系列本身的信息，已写入集合记录"
    RETARGETED = "it is reworded so as to point at the same record", "已改写，以指向同一条记录"
    DEFAULT = "given with --default", "由 --default 给出"
    IMPLIED = "the source's element implies it", "由来源著录项本身可知"
    MOVED = "its parent has no level in the target, or can't hold it", "其上层在目标规范中没有对应层次，或不能容纳它"


class Unplaced(NamedTuple):
    """What a note needs to know of a value that found no element."""

    text: str  # in its clean spelling
    group: int | None = None  # the place of its group among the record's values
    beside: str = ""  # the main value of its group, if that found an element


@dataclass(slots=True)
class Fate:
    """What became of one source value."""

    record: WrittenRecord  # the source's
    value: Value
    status: Status
    reason: Reason = Reason.NONE
    target: Element | None = None
    text: str = ""  # as the target has it
    unplaced: Unplaced | None = None  # for as long as a note may yet take it

    @property
    def element(self) -> Element | None:
        """None for a value under a name that its profile lacks."""
        return self.record.profile.elements.get(self.value.key)

    @property
    def label(self) -> str:
        return self.element.label if self.element else self.value.key

    def revise(self, status: Status, reason: Reason, target: Element | None, text: str) -> None:
        """A later step, which sees all the records, may change what one record's transfer did."""
        self.status = status
        self.reason = reason
        self.target = target
        self.text = text
        self.unplaced = None


class Addition(NamedTuple):
    """Something in the result that no one source value gave."""

    record: WrittenRecord
    reason: Reason
    target: Element | None  # None where the record was moved to another parent
    text: str

    @property
    def status(self) -> Status:
        return Status.DERIVED


@dataclass
class Account:
    """Of some records."""

    values: list[Fate] = field(default_factory=list)
    added: list[Addition] = field(default_factory=list)
