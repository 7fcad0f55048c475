"""A blank workbook for cataloguers: a sheet for each level, with hints, drop-down lists and an example."""

from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple

from bianmu.formats.assembly.labels import CONTROLS, qualified
from bianmu.formats.tabular.workbook import new_workbook, put_row
from bianmu.model.finding import column_letters
from bianmu.model.namespaces import BM, SKOS
from bianmu.model.profile import Element, Level, Profile
from bianmu.model.text import Text
from bianmu.values.classnumber import class_path

OBLIGATIONS = {
    "M": Text("mandatory", "必选"),
    "A": Text("mandatory if applicable", "有则必选"),
    "O": Text("optional", "可选"),
}
_ROWS = 5000
_SAMPLES = {
    "integer": "1",
    "year": "2002",
    "boolean": "有",
    "date": "2002-09-16",
    "timecode": "00:12:10:08",
    "clock": "00:12:10",
    "bit-rate": "25",
    "agent": "示例电视台",
    "identifier": "0001",
    "code": "0001",
}
_GUIDE = (
    Text("Fill in one sheet for each level that you use, a row for each record.", "每个层次一张工作表，每条记录一行。"),
    Text(
        "Columns marked * are mandatory. Point at a header for its hint.", "带 * 的列为必选项。鼠标指向表头可见提示。"
    ),
    Text(
        "Separate repeated values with ；, and keep names and roles in the same order.",
        "多个取值用“；”分隔，名称与责任方式须一一对应。",
    ),
    Text(
        "A segment gives its parent's title or identifier under 上级.",
        "片段等下层记录，请在“上级”列填写上层记录的题名或标识。",
    ),
    Text(
        "Sheets whose names start with #, like this one and its example, are not read.",
        "名称以 # 开头的工作表（包括本表及下面的示例）不会被读取。",
    ),
)


class _Column(NamedTuple):
    header: str
    element: Element | None
    required: bool


def _columns(profile: Profile, level: Level) -> Iterator[_Column]:
    if level.is_segment:
        yield _Column(CONTROLS["parent"][0] + "*", None, True)
    for element in profile.at(level.id):
        if element.holds_values and not (level.is_segment and element.property == BM + "partOf"):
            required = all(
                e.obligation == "M" and not e.rules.default
                for e in (element, *element.ancestors())
                if e is element or not e.holds_values
            )
            yield _Column(qualified(profile, level.id, element) + "*" * required, element, required)
            if len(element.rules.schemes) > 1 and element.kind in ("identifier", "heading"):
                yield _Column(CONTROLS["scheme"][0], None, False)


def _choices(profile: Profile, element: Element) -> list[str]:
    terms = profile.ontology
    if element.kind == "boolean":
        return ["有", "无"]
    if element.kind == "class" and element.vocabulary and not terms.value(element.vocabulary, BM + "notationStyle"):
        return [class_path(terms, concept) for concept in terms.subjects(SKOS + "inScheme", element.vocabulary)]
    if element.kind in ("term", "language") and element.vocabulary:
        vocabulary = profile.vocabulary(element.vocabulary, element.term_list)
        return [vocabulary.label(concept) for concept in vocabulary.listed or vocabulary.concepts]
    return []


def _sample(profile: Profile, element: Element) -> str:
    if choices := _choices(profile, element):
        return choices[0]
    if element.kind == "class":
        classes = profile.ontology.subjects(SKOS + "inScheme", element.vocabulary)
        return profile.ontology.value(classes[0], SKOS + "notation") if classes else ""
    return (
        "00:00:00:00" if element.property == BM + "startPoint" else _SAMPLES.get(element.kind, f"示例{element.label}")
    )


def _in_example(element: Element) -> bool:
    """What is required, the start of each required group, and the running time."""
    group = element.group
    opens = group is not None and group.obligation == "M" and element is group.children[0]
    return (
        (element.obligation == "M" and not element.rules.default and (not group or group.obligation == "M"))
        or opens
        or element.property == BM + "duration"
    )


def _hint(profile: Profile, element: Element, lang: str) -> str:
    repeats = Text("repeatable", "可重复") if element.may_repeat else Text("single", "不可重复")
    lines = [
        f"{element.clause} {element.name.say(lang)}",
        f"{OBLIGATIONS[element.obligation].say(lang)} · {repeats.say(lang)}",
    ]
    if lang == "en":
        lines.append(profile.ontology.value(element.property, SKOS + "definition"))
    if element.group and not element.group.implied:
        lines.append(Text("Part of: {group}", "属于：{group}").fill(group=element.group.name).say(lang))
    if element.kind not in ("title", "prose", "text", "relation") and (sample := _sample(profile, element)):
        lines.append(Text("Example: {sample}", "示例：{sample}").fill(sample=sample).say(lang))
    if element.internal:
        lines.append(Text("Internal: never published.", "内部信息，不对外发布。").say(lang))
    return "\n".join(filter(None, lines))


def write_template(profile: Profile, out: BinaryIO, lang: str) -> None:
    book = new_workbook(out)
    text = book.add_format({"num_format": "@"})  # or Excel makes a time of 4:3, and drops leading zeros
    styles = {
        required: book.add_format({"bold": True, "border": 1, "bg_color": "#FCE4D6" if required else "#EDEDED"})
        for required in (True, False)
    }
    levels = sorted(profile.levels.values(), key=lambda level: (level is not profile.default_level, level.rank))
    sheets: list[Any] = [book.add_worksheet(level.name.zh) for level in levels]
    guide, lists = book.add_worksheet("#说明"), book.add_worksheet("#词表")
    lists.hide()
    ranges: dict[tuple[str, ...], str] = {}
    for level, sheet in zip(levels, sheets, strict=True):
        sheet.freeze_panes(1, 1)
        for number, (header, element, required) in enumerate(_columns(profile, level)):
            sheet.set_column(number, number, max(14, 2 * len(header) + 2), text)
            sheet.write_string(0, number, header, styles[required])
            other = (
                _GUIDE[3]
                if required
                else Text(
                    "The scheme of the value to its left, such as ISRC or CLC.", "左侧取值的编码体系，如 ISRC、CLC。"
                )
            )
            sheet.write_comment(
                0, number, _hint(profile, element, lang) if element else other.say(lang), {"x_scale": 2}
            )
            if element and (choices := tuple(_choices(profile, element))):
                if choices not in ranges:
                    lists.write_column(0, len(ranges), choices)
                    letters = column_letters(len(ranges) + 1)
                    ranges[choices] = f"='#词表'!${letters}$1:${letters}${len(choices)}"
                # No refusal, since a cell may hold several terms or one of the cataloguer's own.
                sheet.data_validation(
                    1, number, _ROWS, number, {"validate": "list", "source": ranges[choices], "show_error": False}
                )
    guide.set_column(0, 40, 22, text)
    notes = [f"{CONTROLS['profile'][0]}：{profile.id}", profile.name.say(lang), *(line.say(lang) for line in _GUIDE)]
    guide.write_column(0, 0, notes)
    example = {
        c.header: _sample(profile, c.element)
        for c in _columns(profile, profile.default_level)
        if c.element and _in_example(c.element)
    }
    put_row(guide, len(notes) + 1, list(example), styles[True])
    put_row(guide, len(notes) + 2, list(example.values()))
    book.close()
