"""A workbook for cataloguers, blank or with a draft: a sheet for each level, with hints, lists and an example."""

import io
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO, NamedTuple

from bianmu.formats.assembly.controls import Control
from bianmu.formats.assembly.labels import qualified
from bianmu.formats.tabular.workbook import DropDowns, new_workbook, put_row
from bianmu.model.datafiles import word_lists
from bianmu.model.finding import column_letters
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM, SKOS
from bianmu.model.profile import Element, Level, Profile
from bianmu.model.text import Text
from bianmu.values.classnumber import class_path
from bianmu.values.number import truth_word

OBLIGATIONS = {
    "M": Text("mandatory", "必选"),
    "A": Text("mandatory if applicable", "有则必选"),
    "O": Text("optional", "可选"),
}
_ROWS_WITH_LISTS = 5000
_PICTURE_CELL = 166  # pixels wide
_PARENT_HINT = Text(
    "A segment gives its parent's title or identifier under 上级.",
    "片段等下层记录，请在“上级”列填写上层记录的题名或标识。",
)
_SCHEME_HINT = Text("The scheme of the value to its left, such as ISRC or CLC.", "左侧取值的编码体系，如 ISRC、CLC。")
_GUIDE = (
    Text("Fill in one sheet for each level that you use, a row for each record.", "每个层次一张工作表，每条记录一行。"),
    Text(
        "Columns marked * are mandatory. Point at a header for its hint.", "带 * 的列为必选项。鼠标指向表头可见提示。"
    ),
    Text(
        "Separate repeated values with ；, and keep names and roles in the same order.",
        "多个取值用“；”分隔，名称与责任方式须一一对应。",
    ),
    _PARENT_HINT,
    Text(
        "Sheets whose names start with #, like this one and its example, are not read.",
        "名称以 # 开头的工作表（包括本表及下面的示例）不会被读取。",
    ),
)


class _Column(NamedTuple):
    label: str
    required: bool
    hint: str
    element: Element | None = None  # None for a control

    @property
    def header(self) -> str:
        return self.label + "*" if self.required else self.label


class DraftRow(NamedTuple):
    level: Level
    values: dict[str, str]  # by element key
    others: dict[str, str]  # by the label of a column that is no element's
    jpeg: bytes = b""


def write_template(profile: Profile, out: BinaryIO, lang: str, rows: Sequence[DraftRow] = ()) -> None:
    book = new_workbook(out)
    _Template(book, profile, lang).write(rows)
    book.close()


class _Template:
    def __init__(self, book: Any, profile: Profile, lang: str) -> None:
        self._profile = profile
        self._lang = lang
        self._text_style = book.add_format({"num_format": "@"})  # or Excel makes a time of 4:3, and drops leading zeros
        self._required_style = book.add_format({"bold": True, "border": 1, "bg_color": "#FCE4D6"})
        self._optional_style = book.add_format({"bold": True, "border": 1, "bg_color": "#EDEDED"})

        other_levels = [level for level in profile.levels.values() if level is not profile.default_level]
        self._sheets = {level: book.add_worksheet(level.name.zh) for level in (profile.default_level, *other_levels)}
        self._guide = book.add_worksheet(word_lists("template")["sheets"]["guide"])
        self._drop_downs = DropDowns(book)

    def write(self, rows: Sequence[DraftRow]) -> None:
        for level, sheet in self._sheets.items():
            own_rows = [row for row in rows if row.level is level]
            columns = _with_draft_columns(list(_columns(self._profile, level, self._lang)), own_rows, self._lang)
            sheet.freeze_panes(1, 1)
            for index, column in enumerate(columns):
                self._write_column(sheet, index, column)
            for number, row in enumerate(own_rows, 1):
                self._write_row(sheet, number, columns, row)
        self._write_guide()
        self._drop_downs.finish()

    def _write_column(self, sheet: Any, index: int, column: _Column) -> None:
        width = max(14, 2 * len(column.header) + 2)
        sheet.set_column(index, index, width, self._text_style)
        sheet.write_string(0, index, column.header, self._required_style if column.required else self._optional_style)
        sheet.write_comment(0, index, column.hint, {"x_scale": 2})
        if column.element and (choices := _choices(self._profile, column.element)):
            letters = column_letters(index + 1)
            self._drop_downs.add(sheet, f"{letters}2:{letters}{_ROWS_WITH_LISTS + 1}", tuple(choices))

    def _write_row(self, sheet: Any, number: int, columns: list[_Column], row: DraftRow) -> None:
        cells = [
            row.values.get(one.element.key, "") if one.element else row.others.get(one.label, "") for one in columns
        ]
        put_row(sheet, number, cells, self._text_style)
        if row.jpeg:
            sheet.set_column_pixels(0, 0, _PICTURE_CELL, self._text_style)
            sheet.set_row_pixels(number, _PICTURE_CELL * 3 // 4)
            sheet.insert_image(number, 0, f"{number}.jpg", {"image_data": io.BytesIO(row.jpeg), "object_position": 1})

    def _write_guide(self) -> None:
        profile = self._profile
        notes = [f"{Control.PROFILE.label}：{profile.id}", profile.name.say(self._lang)]
        notes += [line.say(self._lang) for line in _GUIDE]
        self._guide.set_column(0, 40, 22, self._text_style)
        self._guide.write_column(0, 0, notes)

        example = {}
        for column in _columns(profile, profile.default_level, self._lang):
            if column.element and _is_in_example(column.element):
                example[column.header] = _sample(profile, column.element)
        put_row(self._guide, len(notes) + 1, list(example), self._required_style)
        put_row(self._guide, len(notes) + 2, list(example.values()))


def _with_draft_columns(columns: list[_Column], rows: Sequence[DraftRow], lang: str) -> list[_Column]:
    """Pictures come first, where they stay in view, and the rest last."""
    words = word_lists("media")["draft"]
    present = {column.label for column in columns}
    labels = dict.fromkeys(label for row in rows for label in row.others if label not in present)
    first = [words["picture"]] if any(row.jpeg for row in rows) else []

    def added(label: str) -> _Column:
        return _Column(label, required=False, hint=Text(**words["hints"][label]).say(lang))

    return [*map(added, first), *columns, *map(added, labels)]


def _columns(profile: Profile, level: Level, lang: str) -> Iterator[_Column]:
    if level.is_segment:
        yield _Column(Control.PARENT.label, required=True, hint=_PARENT_HINT.say(lang))
    for element in profile.at(level.id):
        names_parent = level.is_segment and element.property == BM + "partOf"
        if not element.holds_values or names_parent:
            continue
        label = qualified(profile, level.id, element)
        yield _Column(label, _is_always_required(element), _hint(profile, element, lang), element)
        if len(element.rules.schemes) > 1 and element.kind in (Kind.IDENTIFIER, Kind.HEADING):
            yield _Column(Control.SCHEME.label, required=False, hint=_SCHEME_HINT.say(lang))


def _must_be_written(element: Element) -> bool:
    return element.obligation == "M" and not element.rules.default


def _is_always_required(element: Element) -> bool:
    """Whether it is mandatory, and so is every section and group around it."""
    containers = [above for above in element.ancestors() if not above.holds_values]
    return all(map(_must_be_written, (element, *containers)))


def _is_in_example(element: Element) -> bool:
    """What is required, the start of each required group, and the running time."""
    if element.property == BM + "duration":
        return True
    group = element.group
    if group is None:
        return _must_be_written(element)
    return group.obligation == "M" and (_must_be_written(element) or element is group.children[0])


def _choices(profile: Profile, element: Element) -> list[str]:
    """What its drop-down list offers. A classification that has class numbers is too long for one."""
    ontology = profile.ontology
    if element.kind is Kind.BOOLEAN:
        return [truth_word(True), truth_word(False)]
    if not element.vocabulary:
        return []
    if element.kind is Kind.CLASS and not ontology.value(element.vocabulary, BM + "notationStyle"):
        return [class_path(ontology, concept) for concept in ontology.subjects(SKOS + "inScheme", element.vocabulary)]
    if element.kind.traits.listed:
        vocabulary = profile.vocabulary(element.vocabulary, element.term_list)
        return [vocabulary.label(concept) for concept in vocabulary.listed or vocabulary.concepts]
    return []


def _sample_class(profile: Profile, *elements: Element) -> str:
    """The first class with a name, in the classification that one of the elements is tied to."""
    for element in elements:
        for concept in profile.ontology.subjects(SKOS + "inScheme", element.vocabulary):
            if profile.ontology.label(concept):
                return concept
    return ""


def _sample(profile: Profile, element: Element) -> str:
    if choices := _choices(profile, element):
        return choices[0]
    if element.kind is Kind.CLASS:
        return profile.ontology.value(_sample_class(profile, element), SKOS + "notation")
    if element.property == BM + "className" and element.group:
        label = profile.ontology.label(_sample_class(profile, *element.group.children))
        return label.zh if label else ""
    samples = word_lists("template")["samples"]
    by_property = samples["by_property"].get(element.property.removeprefix(BM))
    by_kind = samples["by_kind"].get(element.kind)
    return str(by_property or by_kind or samples["other"].format(label=element.label))


def _hint(profile: Profile, element: Element, lang: str) -> str:
    repeats = Text("repeatable", "可重复") if element.may_repeat else Text("single", "不可重复")
    lines = [
        f"{element.clause} {element.name.say(lang)}",
        f"{OBLIGATIONS[element.obligation].say(lang)} · {repeats.say(lang)}",
    ]
    if definition := profile.ontology.text(element.property, SKOS + "definition"):
        lines.append(definition.say(lang))
    if element.group and not element.group.implied:
        lines.append(Text("Part of: {group}", "属于：{group}").fill(group=element.group.name).say(lang))
    takes_any_text = element.kind in (Kind.TITLE, Kind.PROSE, Kind.TEXT, Kind.RELATION)
    if not takes_any_text and (sample := _sample(profile, element)):
        lines.append(Text("Example: {sample}", "示例：{sample}").fill(sample=sample).say(lang))
    if element.internal:
        lines.append(Text("Internal: never published.", "内部信息，不对外发布。").say(lang))
    return "\n".join(filter(None, lines))
