"""The loss report: what became of every source value, what was added, and what the result will be found to lack."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import BinaryIO, NamedTuple

from bianmu.crosswalk.fates import Account, Addition, Fate, Reason, Status
from bianmu.model.finding import Finding
from bianmu.model.rules import SEVERITIES, Rule, Severity
from bianmu.model.text import Text
from bianmu.store.scratch import Scratch, Shelf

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
_ENCODER = json.JSONEncoder(ensure_ascii=False, check_circular=False)
_SUMMARY_COLUMNS = (Text("status", "结果"), Text("values", "数量"))
_MISSING_COLUMNS = (Text("element", "著录项"), Text("clause", "条款"), Text("records", "记录数"))
_FINDING_COLUMNS = (
    Text("severity", "级别"),
    Text("rule", "规则"),
    Text("element", "著录项"),
    Text("clause", "条款"),
    Text("count", "数量"),
)


class Row(NamedTuple):
    """In the order of `_COLUMNS`."""

    file: str | None
    line: int | None
    record: str | None
    level: str
    element: str | None
    clause: str | None
    value: str | None
    status: Status
    target_element: str | None
    target_clause: str | None
    target_value: str | None
    reason: Reason

    def as_dict(self, lang: str) -> dict[str, object]:
        return self._asdict() | {"status": self.status.value, "reason": self.reason.wording.say(lang) or None}

    def as_cells(self, lang: str) -> list[str]:
        fields = self.as_dict(lang) | {"status": self.status.wording.say(lang)}
        return [str(value or "") for value in fields.values()]


class Missing(NamedTuple):
    """A mandatory element of the target, and how many of the converted records lack it."""

    element: str
    clause: str
    records: int


class Cause(NamedTuple):
    """What some of the result's findings have in common."""

    severity: str
    rule: str
    element: str
    clause: str


def _row(outcome: Fate | Addition) -> Row:
    record, target = outcome.record, outcome.target
    row = Row(
        file=record.origin.file or None,
        line=record.origin.row_or_line or None,
        record=record.title or None,
        level=record.level.id,
        element=None,
        clause=None,
        value=None,
        status=outcome.status,
        target_element=target.label if target else None,
        target_clause=target.clause if target else None,
        target_value=outcome.text or None,
        reason=outcome.reason,
    )
    if isinstance(outcome, Addition):
        return row
    return row._replace(
        line=outcome.value.location.line or row.line,
        element=outcome.label,
        clause=outcome.element.clause if outcome.element else None,
        value=outcome.value.text or None,
    )


def _header(columns: Iterable[Text], lang: str) -> list[str]:
    return [column.say(lang) for column in columns]


def _rows(shelf: Shelf[list[Row]]) -> Iterator[Row]:
    for rows in shelf:
        yield from rows


def _listing(shelf: Shelf[list[Row]], lang: str) -> Iterator[list[str]]:
    yield _header(_COLUMNS, lang)
    for row in _rows(shelf):
        yield row.as_cells(lang)


def _json(thing: object) -> bytes:
    return _ENCODER.encode(thing).encode()


class LossReport:
    """Only its sums are in memory."""

    def __init__(self, scratch: Scratch) -> None:
        self._values: Shelf[list[Row]] = Shelf(scratch)
        self._added: Shelf[list[Row]] = Shelf(scratch)
        self._missing: Counter[tuple[str, str]] = Counter()
        self.counts = dict.fromkeys(Status, 0)
        self.without_element: dict[tuple[Status, Reason], Counter[str]] = defaultdict(Counter)  # the labels
        self.internal_written: Counter[str] = Counter()  # the labels
        self.findings: Counter[Cause] = Counter()  # errors and warnings

    def add(self, account: Account) -> None:
        self._values.append(list(map(_row, account.values)))
        self._added.append(list(map(_row, account.added)))
        for fate in account.values:
            self.counts[fate.status] += 1
            if fate.status in (Status.LOST, Status.NOTED):
                self.without_element[fate.status, fate.reason][fate.label] += 1
            elif fate.element and fate.element.internal:
                self.internal_written[fate.label] += 1

    def add_findings(self, of_one_record: Iterable[Finding]) -> None:
        grave = [finding for finding in of_one_record if finding.severity != Severity.INFO]
        causes = [Cause(str(one.severity), str(one.rule), one.element or "", one.clause or "") for one in grave]
        self.findings.update(causes)
        # A record counts once, however many of its groups lack the element.
        self._missing.update({(cause.element, cause.clause): 1 for cause in causes if cause.rule == Rule.REQUIRED})

    @property
    def total(self) -> int:
        return sum(self.counts.values())

    @property
    def missing(self) -> list[Missing]:
        return [Missing(element, clause, records) for (element, clause), records in self._missing.items()]

    def gravest_first(self) -> list[tuple[Cause, int]]:
        return sorted(self.findings.most_common(), key=lambda pair: pair[0].severity != Severity.ERROR)

    def _sums(self) -> dict[str, object]:
        return {
            "total": self.total,
            "counts": {status.value: count for status, count in self.counts.items()},
            "missing": [missing._asdict() for missing in self.missing],
            "findings": [cause._asdict() | {"count": count} for cause, count in self.gravest_first()],
        }

    def as_dict(self, lang: str) -> dict[str, object]:
        """The public form, which holds only plain values."""
        return self._sums() | {
            "values": [row.as_dict(lang) for row in _rows(self._values)],
            "added": [row.as_dict(lang) for row in _rows(self._added)],
        }

    def write_json(self, out: BinaryIO, lang: str) -> None:
        """What `as_dict` gives, with a row to a line."""
        sums = [b"  %b: %b" % (_json(name), _json(value)) for name, value in self._sums().items()]
        out.write(b"{\n" + b",\n".join(sums))
        for name, shelf in (b"values", self._values), (b"added", self._added):
            out.write(b',\n  "%b": [' % name)
            for place, row in enumerate(_rows(shelf)):
                out.write((b",\n    " if place else b"\n    ") + _json(row.as_dict(lang)))
            out.write(b"\n  ]")
        out.write(b"\n}\n")

    def as_tables(self, lang: str) -> dict[str, Iterable[list[str]]]:
        """The sheets of a workbook, by name."""
        return {
            Text("Summary", "汇总").say(lang): self._summary_table(lang),
            Text("Values", "取值").say(lang): _listing(self._values, lang),
            Text("Added", "新增").say(lang): _listing(self._added, lang),
            Text("Missing", "缺项").say(lang): self._missing_table(lang),
            Text("Findings", "校验结果").say(lang): self._findings_table(lang),
        }

    def _summary_table(self, lang: str) -> Iterator[list[str]]:
        yield _header(_SUMMARY_COLUMNS, lang)
        for status, count in self.counts.items():
            yield [status.wording.say(lang), str(count)]
        yield [Text("total", "合计").say(lang), str(self.total)]

    def _missing_table(self, lang: str) -> Iterator[list[str]]:
        yield _header(_MISSING_COLUMNS, lang)
        for missing in self.missing:
            yield [missing.element, missing.clause, str(missing.records)]

    def _findings_table(self, lang: str) -> Iterator[list[str]]:
        yield _header(_FINDING_COLUMNS, lang)
        for cause, count in self.gravest_first():
            yield [SEVERITIES[cause.severity].say(lang), cause.rule, cause.element, cause.clause, str(count)]
