"""The loss report: what became of every source value, what was added, and what is still missing."""

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from bianmu.crosswalk.fates import Addition, Fate, Status
from bianmu.model.text import Text

_Row = dict[str, str | int | None]

# A row's public fields. An English workbook has the names themselves as its header.
_COLUMNS = (
    Text("file", "文件"),
    Text("line", "行"),
    Text("record", "记录"),
    Text("level", "层次"),
    Text("element", "著录项"),
    Text("clause", "条款"),
    Text("value", "取值"),
    Text("status", "结果"),
    Text("target_element", "目标著录项"),
    Text("target_clause", "目标条款"),
    Text("target_value", "目标取值"),
    Text("reason", "原因"),
)
_SUMMARY_COLUMNS = (Text("status", "结果"), Text("values", "数量"))
_MISSING_COLUMNS = (Text("element", "著录项"), Text("clause", "条款"), Text("records", "记录数"))


class Missing(NamedTuple):
    """A mandatory element of the target, and how many of the converted records lack it."""

    element: str
    clause: str
    records: int


def _row(outcome: Fate | Addition, lang: str) -> _Row:
    record, target = outcome.record, outcome.target
    row: _Row = {
        "file": record.origin.file or None,
        "line": record.origin.row_or_line or None,
        "record": record.title or None,
        "level": record.level.id,
        "element": None,
        "clause": None,
        "value": None,
        "status": outcome.status.value,
        "target_element": target.label if target else None,
        "target_clause": target.clause if target else None,
        "target_value": outcome.text or None,
        "reason": outcome.reason.wording.say(lang) or None,
    }
    if isinstance(outcome, Fate):
        row["line"] = outcome.value.location.line or row["line"]
        row["element"] = outcome.label
        row["clause"] = outcome.element.clause if outcome.element else None
        row["value"] = outcome.value.text or None
    return row


def _header(columns: Iterable[Text], lang: str) -> list[str]:
    return [column.say(lang) for column in columns]


def _listing(outcomes: Iterable[Fate | Addition], lang: str) -> list[list[str]]:
    table = [_header(_COLUMNS, lang)]
    for outcome in outcomes:
        row = _row(outcome, lang)
        row["status"] = outcome.status.wording.say(lang)
        table.append([str(row[column.en] or "") for column in _COLUMNS])
    return table


@dataclass
class Account:
    values: list[Fate] = field(default_factory=list)
    added: list[Addition] = field(default_factory=list)
    missing: list[Missing] = field(default_factory=list)

    def counts(self) -> dict[Status, int]:
        counted = Counter(fate.status for fate in self.values)
        return {status: counted[status] for status in Status}

    def as_dict(self, lang: str) -> dict[str, object]:
        """The public form, which holds only plain values."""
        return {
            "total": len(self.values),
            "counts": {status.value: count for status, count in self.counts().items()},
            "missing": [missing._asdict() for missing in self.missing],
            "values": [_row(fate, lang) for fate in self.values],
            "added": [_row(addition, lang) for addition in self.added],
        }

    def as_json(self, lang: str) -> bytes:
        return json.dumps(self.as_dict(lang), ensure_ascii=False, indent=2).encode() + b"\n"

    def as_tables(self, lang: str) -> dict[str, list[list[str]]]:
        """The sheets of a workbook, by name."""
        return {
            Text("Summary", "汇总").say(lang): self._summary_table(lang),
            Text("Values", "取值").say(lang): _listing(self.values, lang),
            Text("Added", "新增").say(lang): _listing(self.added, lang),
            Text("Missing", "缺项").say(lang): self._missing_table(lang),
        }

    def _summary_table(self, lang: str) -> list[list[str]]:
        table = [_header(_SUMMARY_COLUMNS, lang)]
        for status, count in self.counts().items():
            table.append([status.wording.say(lang), str(count)])
        table.append([Text("total", "合计").say(lang), str(len(self.values))])
        return table

    def _missing_table(self, lang: str) -> list[list[str]]:
        table = [_header(_MISSING_COLUMNS, lang)]
        for missing in self.missing:
            table.append([missing.element, missing.clause, str(missing.records)])
        return table
