"""A review file's answers as decisions. One that can't be read refuses the whole file, so none is lost in silence."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple, TypeVar

from bianmu.formats.review import cells
from bianmu.formats.review.cells import BadCell
from bianmu.formats.review.layout import Header, answer_named, header_of, layout, wording
from bianmu.formats.tabular.sheet import Row, Sheet
from bianmu.model import limits
from bianmu.model.decisions import DIFFERENT, SAME, Authority, Decision, Matter
from bianmu.model.errors import InputError
from bianmu.model.finding import column_letters
from bianmu.model.folding import narrow
from bianmu.model.text import Text, excerpt

Value = TypeVar("Value")
_MOST_FAULTS_NAMED = 10
_AUTHORITY_COLUMNS = ("preferred", "variants", "kind", "began", "ended", "matches", "mark", "records")
_vocabulary = cache(cells.vocabulary)


class _Said(NamedTuple):
    subject: str
    other: str
    answer: str


class _Line(NamedTuple):
    header: Header
    row: Row

    def text(self, column: str) -> str:
        return self.row.cell(self.header.columns[column]) if column in self.header.columns else ""

    def read(self, column: str, parse: Callable[[str], Value]) -> Value:
        try:
            return parse(self.text(column))
        except BadCell as fault:
            fault.column = fault.column or column
            raise

    def given(self, column: str) -> str:
        return self.read(column, _filled)

    @property
    def fixed_answer(self) -> str | None:
        return answer_named(self.header.matter, self.text("answer"))

    @property
    def chosen(self) -> str:
        """The column that holds the answer: a candidate's, if the answer is its number."""
        number = narrow(self.text("answer"))
        if not (number.isdigit() and len(number) == 1):
            return "answer"
        if not self.text(number):
            raise BadCell("there is no candidate {text}", "没有候选{text}", number)
        return number


def _filled(text: str) -> str:
    if not text:
        raise BadCell("it is empty, though the row is answered", "该行已答复，此格却为空")
    return str(text)


def _one_of(matter: Matter, text: str) -> str:
    answer = answer_named(matter, text)
    if answer is None:
        offered = [wording("answers", name) for name in layout(matter)["answers"]]
        en, zh = (" / ".join(texts) for texts in zip(*offered, strict=True))
        raise BadCell(f"{{text}} is no answer; choose {en}", f"{{text}}不是有效的答复，可选：{zh}", text)
    return answer


def _pair(line: _Line, one: str, other: str) -> _Said:
    answer = _one_of(line.header.matter, line.text("answer"))
    if one == other:
        raise BadCell("the row has {text} twice", "该行两处都是{text}", one)
    if answer == "keep_other":
        return _Said(other, one, SAME)
    return _Said(one, other, SAME if answer == "same" else DIFFERENT)


def _names(line: _Line) -> _Said:
    return _pair(line, line.given("name"), line.given("other_name"))


def _works(line: _Line) -> _Said:
    slugs = [line.read(column, cells.slug) for column in ("iri", "other_iri")]
    return _pair(line, *slugs)


def _records(line: _Line) -> _Said:
    old, new = (line.read(column, cells.slug) for column in ("old_iri", "new_iri"))
    if old == new:
        raise BadCell("the row has {text} twice", "该行两处都是{text}", old)
    return _Said(old, new, _one_of(Matter.RECORDS, line.text("answer")))


def _relation(line: _Line) -> _Said:
    record = line.read("iri", cells.slug)
    target = "" if line.fixed_answer else line.read(line.chosen, cells.slug)
    if target == record:
        raise BadCell("a record can't be related to itself", "记录不能与自身关联")
    return _Said(record, line.given("relation"), target)


def _term(line: _Line) -> _Said:
    terms = line.read("vocabulary", _vocabulary)
    concept = "" if line.fixed_answer else cells.concept(terms, line.text("answer"))
    return _Said(line.given("term"), line.given("vocabulary"), concept)


def _place(line: _Line) -> _Said:
    return _Said(line.given("place"), "", "" if line.fixed_answer else line.read(line.chosen, cells.area))


def _authority(line: _Line) -> _Said:
    name = line.given("name")
    known = Authority(
        preferred=line.read("preferred", cells.name),
        variants=line.read("variants", cells.names),
        kind=line.read("kind", lambda text: text and _one_of(Matter.AUTHORITY, text)),
        began=line.read("began", cells.date),
        ended=line.read("ended", cells.date),
        matches=line.read("matches", cells.outside_iris),
        records=line.read("records", cells.slugs),
    )
    mark = line.read("mark", cells.name)
    if known.began and known.ended and known.ended < known.began[: len(known.ended)]:
        raise BadCell("the end comes before the beginning", "终止日期早于起始日期")
    if mark and not known.records:
        raise BadCell("give the IRIs of this bearer's records", "请填写属于此人的记录的 IRI")
    if known.records and not mark:
        if known.preferred in ("", name):
            raise BadCell("give a word that tells this bearer from the others", "请填写区分语")
        mark = known.preferred
    return _Said(name, mark, known.encoded())


_READERS: dict[Matter, Callable[[_Line], _Said]] = {
    Matter.NAMES: _names,
    Matter.WORKS: _works,
    Matter.RECORDS: _records,
    Matter.RELATION: _relation,
    Matter.TERM: _term,
    Matter.PLACE: _place,
    Matter.AUTHORITY: _authority,
}


def _at(sheet: Sheet, row: int, index: int | None, why: Text) -> Text:
    cell = f"{column_letters(index + 1)}{row}" if index is not None else Text(f"row {row}", f"第 {row} 行")
    return Text("{sheet}{cell}: {why}", "{sheet}{cell}：{why}").fill(
        sheet=f"{sheet.name} " if sheet.name else "", cell=cell, why=why
    )


def _stray_cell(header: Header, row: Row) -> int | None:
    known = header.columns.values()
    return next((index for index, cell in enumerate(row.cells) if cell and index not in known), None)


def _of_sheet(sheet: Sheet, header: Header) -> Iterator[Decision | Text]:
    """Its decisions, and its faults."""
    answering = _AUTHORITY_COLUMNS if header.matter is Matter.AUTHORITY else ("answer",)
    for row in sheet.rows():
        line = _Line(header, row)
        if row.number < header.row.number and len(set(filter(None, row.cells))) > 1:  # so it is no mere heading
            why = Text(
                "it is above the header, as after sorting that too", "该行位于表头之上，可能是连表头一起排序所致"
            )
            yield _at(sheet, row.number, None, why)
        if row.number <= header.row.number:
            continue
        if (stray := _stray_cell(header, row)) is not None:
            why = Text(
                "this column is not one of the sheet's; notes go under “Your note”",
                "此列不是本表的列；备注请写在“审定备注”列",
            )
            yield _at(sheet, row.number, stray, why)
        elif any(map(line.text, answering)):
            try:
                yield Decision(header.matter, *_READERS[header.matter](line), sheet.name or "", row.number)
            except BadCell as fault:
                yield _at(sheet, row.number, header.columns.get(fault.column or "answer"), fault.why)


def _decisions_and_faults(sheets: Sequence[Sheet]) -> Iterator[Decision | Text]:
    for sheet in sheets:
        if sheet.holds_notes or not any(any(row.cells) for row in sheet.rows()):
            continue
        if header := header_of(sheet):
            yield from _of_sheet(sheet, header)
        else:
            yield Text(
                "{sheet}: its headers are not those of a review file. Put them back, or begin its name with #",
                "{sheet}：表头与审定文件不符。请恢复表头，或在工作表名称前加上 #",
            ).fill(sheet=excerpt(sheet.name or ""))


def is_blank(sheets: Sequence[Sheet]) -> bool:
    """Whether nobody has written an answer or a note in it."""
    if any(_decisions_and_faults(sheets)):
        return False
    headed = [(sheet, header) for sheet in sheets if not sheet.holds_notes and (header := header_of(sheet))]
    lines = (_Line(header, row) for sheet, header in headed for row in sheet.rows() if row.number > header.row.number)
    return not any(line.text("note") for line in lines)


def refusal(faults: Sequence[Text]) -> InputError:
    en, zh = ("\n    ".join(texts) for texts in zip(*faults[:_MOST_FAULTS_NAMED], strict=True))
    return InputError(
        f"no answer was taken from it, since some can't be ({len(faults)}):\n    {en}",
        f"有 {len(faults)} 处答复无法采用，整个文件均未载入：\n    {zh}",
    )


def read_decisions(sheets: Sequence[Sheet]) -> list[Decision]:
    decisions: list[Decision] = []
    faults: list[Text] = []
    for found in _decisions_and_faults(sheets):
        if isinstance(found, Decision):
            decisions.append(found)
        else:
            faults.append(found)
        if len(decisions) + len(faults) > limits.DECISIONS:
            raise InputError(
                f"it has more than {limits.DECISIONS} answers, which is the limit; split it",
                f"答复超过 {limits.DECISIONS} 项的上限，请拆分",
            )
    if faults:
        raise refusal(faults)
    return decisions
