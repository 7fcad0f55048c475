"""The loss report: what became of every source value, what was added, and what is still missing."""

import json
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from bianmu.model.profile import Element
from bianmu.model.record import Value, WrittenRecord
from bianmu.model.text import Text

STATUSES = {
    "kept": Text("kept", "保留"),
    "broadened": Text("broadened", "泛化"),
    "joined": Text("joined", "合并"),
    "derived": Text("derived", "推导"),
    "lost": Text("lost", "丢失"),
}
REASONS = {
    "": Text("", ""),
    "no-level": Text("the target has no such level", "目标规范没有这一层次"),
    "no-element": Text("the target has no element for it at this level", "目标规范在该层次没有对应的著录项"),
    "narrower": Text(
        "the target's element is narrower, and would claim more than is known", "目标著录项含义更窄，不能据此断言"
    ),
    "internal": Text(
        "it is internal, and the target has no internal element for it", "属内部信息，目标规范没有对应的内部著录项"
    ),
    "unknown": Text("it is not an element of the source profile", "不是来源规范的著录项"),
    "no-value": Text("it means unknown", "其含义为不详"),
    "full": Text("the target takes only one", "目标著录项不可重复"),
    "no-fit": Text("the target's element can't hold such a value", "目标著录项不能容纳这种取值"),
    "no-side": Text("it fits none of the target's narrower elements", "不属于目标规范中任何一个更窄的著录项"),
    "broader": Text("the target's element is broader", "目标著录项含义更宽"),
    "broader-term": Text("the target's list has only a broader term", "目标词表只有上位词"),
    "unlisted": Text("the target's list lacks the term, and has no broader one", "目标词表没有该词，也没有上位词"),
    "trimmed": Text("only its date, time or name is kept", "只保留其中的日期、时间或名称"),
    "seconds": Text("the target gives times in whole seconds", "目标规范的时间只精确到秒"),
    "scheme": Text("the target has no place for its encoding scheme", "目标规范无处著录其编码体系"),
    "pieces": Text("the target reads it as several values", "目标规范会将其拆为多个取值"),
    "join": Text("the target has one text for the whole group", "目标规范用一段文字著录整组内容"),
    "parse": Text("it is taken apart into the target's qualifiers", "已拆分到目标规范的各修饰词"),
    "chooses": Text("it chose the target's element or scheme", "用于确定目标著录项或编码体系"),
    "times": Text("it follows from the other two of start, duration and end", "可由入点、实长、出点中的另两项推出"),
    "series": Text("it describes the series, which has a record of its own", "属于系列本身的信息，已写入集合记录"),
    "retargeted": Text("it is reworded so as to point at the same record", "已改写，以指向同一条记录"),
    "misleads": Text("among the converted records it would point at another one", "转换后会误指另一条记录"),
    "unlinked": Text(
        "among the converted records it no longer singles out its target", "转换后不再能唯一确定所指的记录"
    ),
    "default": Text("given with --default", "由 --default 给出"),
    "implied": Text("the source's element implies it", "由来源著录项本身可知"),
    "moved": Text(
        "its parent has no level in the target, or can't hold it", "其上层在目标规范中没有对应层次，或不能容纳它"
    ),
}
_COLUMNS = {
    "file": "文件",
    "line": "行",
    "record": "记录",
    "level": "层次",
    "element": "著录项",
    "clause": "条款",
    "value": "取值",
    "status": "结果",
    "target_element": "目标著录项",
    "target_clause": "目标条款",
    "target_value": "目标取值",
    "reason": "原因",
}


@dataclass(slots=True)
class Entry:
    """One source value's fate, or one value that the conversion added."""

    unit: WrittenRecord
    value: Value | None
    status: str
    reason: str = ""
    target: Element | None = None
    text: str = ""

    def fields(self, lang: str) -> dict[str, str | int | None]:
        unit, value = self.unit, self.value
        element = unit.profile.elements.get(value.key) if value else None
        own = (element.label, element.clause) if element else (value.key if value else None, None)
        theirs = (self.target.label, self.target.clause) if self.target else (None, None)
        place = (
            unit.origin.file or None,
            (value and value.location.line) or unit.origin.row or unit.origin.line or None,
            unit.title or None,
            unit.level.id,
        )
        cells = (
            *place,
            *own,
            value.text if value else None,
            self.status,
            *theirs,
            self.text or None,
            REASONS[self.reason].say(lang) or None,
        )
        return dict(zip(_COLUMNS, cells, strict=True))


class Missing(NamedTuple):
    element: str
    clause: str
    records: int


@dataclass
class Account:
    values: list[Entry] = field(default_factory=list)
    added: list[Entry] = field(default_factory=list)
    missing: list[Missing] = field(default_factory=list)

    def counts(self) -> dict[str, int]:
        counted = Counter(entry.status for entry in self.values)
        return {status: counted[status] for status in STATUSES}

    def as_dict(self, lang: str) -> dict[str, object]:
        return {
            "total": len(self.values),
            "counts": self.counts(),
            "missing": [missing._asdict() for missing in self.missing],
            "values": [entry.fields(lang) for entry in self.values],
            "added": [entry.fields(lang) for entry in self.added],
        }

    def as_json(self, lang: str) -> bytes:
        return json.dumps(self.as_dict(lang), ensure_ascii=False, indent=2).encode() + b"\n"

    def as_tables(self, lang: str) -> dict[str, list[list[str]]]:
        def listed(entries: list[Entry]) -> list[list[str]]:
            rows = (entry.fields(lang) | {"status": STATUSES[entry.status].say(lang)} for entry in entries)
            return [
                list(_COLUMNS.values() if lang == "zh" else _COLUMNS),
                *([str(c or "") for c in row.values()] for row in rows),
            ]

        def words(en: str, zh: str) -> list[str]:
            return Text(en, zh).say(lang).split(",")

        names = words("Summary,Values,Added,Missing", "汇总,取值,新增,缺项")
        counts = [[STATUSES[status].say(lang), str(count)] for status, count in self.counts().items()]
        return {
            names[0]: [words("status,values", "结果,数量"), *counts, [*words("total", "合计"), str(len(self.values))]],
            names[1]: listed(self.values),
            names[2]: listed(self.added),
            names[3]: [
                words("element,clause,records", "著录项,条款,记录数"),
                *([*m[:2], str(m.records)] for m in self.missing),
            ],
        }
