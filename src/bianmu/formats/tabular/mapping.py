"""A mapping: how to read a sheet that has its own columns. The keys are described in docs/sheets.md."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from bianmu.formats.assembly.controls import control_named
from bianmu.formats.assembly.labels import likeliest, named_profile, resolve
from bianmu.model.datafiles import word_lists
from bianmu.model.decoding import decode
from bianmu.model.errors import BianmuError, UsageError
from bianmu.model.finding import column_letters
from bianmu.model.folding import label_key
from bianmu.model.media_notes import note_named
from bianmu.model.namespaces import BM
from bianmu.model.profile import Element, Level, Profile
from bianmu.model.profiles import find_profile

_Keys = dict[str, type | tuple[type, ...]]  # the keys that a TOML table may have, with their values' types

_TOP: _Keys = {
    "profile": str,
    "level": str,
    "header": (bool, int),
    "empty": list,
    "separators": list,
    "id": str,
    "namespace": str,
    "date_order": str,
    "sheets": list,
    "columns": dict,
    "constants": dict,
}
_COLUMN: _Keys = {
    "element": str,
    "role": str,
    "scheme": str,
    "unit": str,
    "empty": list,
    "separators": list,
}


class DateOrder(StrEnum):
    DAY_FIRST = "dmy"
    MONTH_FIRST = "mdy"


@dataclass(frozen=True)
class Target:
    """Where one column goes."""

    element: str = ""  # a label. An empty one leaves the column out
    role: str = ""
    scheme: str = ""
    unit: str = ""
    separators: Sequence[str] | None = None  # None for the mapping's
    empty: Sequence[str] = ()  # besides the mapping's


@dataclass(frozen=True)
class Mapping:
    """With no arguments, it is the mapping of a user who gave none."""

    text: str = ""  # the TOML that it was read from
    profile: Profile | None = None
    level: str = ""
    header: bool | int = True  # False for none, or the number of its row
    empty: Sequence[str] = ()
    separators: Sequence[str] | None = None  # None for the usual ones of each kind
    id: str = ""  # the header or the letters of the column with each record's id
    namespace: str = ""
    date_order: DateOrder | None = None
    sheets: Sequence[str] = ()
    columns: dict[str, Target] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    skipped: frozenset[str] = frozenset()  # folded headers of columns that a load doesn't read, as they may be private

    def is_id(self, header: str, column: int) -> bool:
        is_its_header = bool(header) and label_key(self.id) == label_key(header)
        return bool(self.id) and (is_its_header or self.id == column_letters(column))

    def target(self, header: str, column: int) -> Target | None:
        """By the column's header, or else by its letter. Columns count from 1."""
        for name, target in self.columns.items():
            if header and label_key(name) == label_key(header):
                return target
        return self.columns.get(column_letters(column))


def role_beside(element: Element) -> Element | None:
    """The role in the same group as a name."""
    if element.group is None:
        return None
    for member in element.group.children:
        if member.property == BM + "role":
            return member
    return None


def read_mapping(path: Path, given: Profile | None) -> Mapping:
    try:
        return parse_mapping(decode(path.read_bytes()), path.parent, given)
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}", f"{path}：无法读取（{error.strerror}）") from None
    except BianmuError as error:
        raise UsageError(f"{path}: {error.message('en')}", f"{path}：{error.message('zh')}") from None


def parse_mapping(text: str, folder: Path | None, given: Profile | None) -> Mapping:
    """With no folder, as for an upload, the mapping can name only a built-in profile."""
    table = _load(text)
    profile = given or _profile(table.get("profile", ""), folder)
    level = _level(table, profile)
    date_order = _date_order(table)
    columns = _columns(table, profile, level)
    constants = {label: str(value) for label, value in table.get("constants", {}).items()}
    for target in columns.values():
        _check_label(profile, level, target.element)
        _check_role(profile, level, target)
    for label in constants:
        _check_label(profile, level, label)
    return Mapping(
        text,
        profile,
        level=table.get("level", ""),
        header=table.get("header", True),
        empty=table.get("empty", ()),
        separators=table.get("separators"),
        id=table.get("id", ""),
        namespace=table.get("namespace", ""),
        date_order=date_order,
        sheets=table.get("sheets", ()),
        columns=columns,
        constants=constants,
    )


def _load(text: str) -> dict[str, Any]:
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise UsageError(
            f"{error}. Keys in Chinese need quotation marks", f"TOML 语法错误：{error}。中文键名须加英文双引号"
        ) from None
    _check_keys(table, _TOP)
    return table


def _check_keys(table: dict[str, Any], allowed: _Keys) -> None:
    for key, value in table.items():
        if key not in allowed:
            names = ", ".join(allowed)
            raise UsageError(f"unknown key {key!r}; use {names}", f"未知的键 {key!r}，可用 {names}")
        if not isinstance(value, allowed[key]):
            raise _bad_value(key, value)
        if isinstance(value, list) and not all(isinstance(item, str) and item for item in value):
            raise _bad_value(key, value)


def _bad_value(key: str, value: object) -> UsageError:
    return UsageError(f"{key} can't be {value!r}", f"{key} 不能为 {value!r}")


def _profile(name: str, folder: Path | None) -> Profile:
    if not name:
        raise UsageError('say which profile, as in profile = "nlc-video"', '请写明规范，如 profile = "nlc-video"')
    if folder and name.lower().endswith(".csv"):
        return find_profile(folder / name)
    return named_profile(name, None)


def _level(table: dict[str, Any], profile: Profile) -> Level:
    if "level" not in table:
        return profile.default_level
    level = profile.level_named(table["level"])
    if level is None:
        raise _bad_value("level", table["level"])
    return level


def _date_order(table: dict[str, Any]) -> DateOrder | None:
    if "date_order" not in table:
        return None
    try:
        return DateOrder(table["date_order"])
    except ValueError:
        raise _bad_value("date_order", table["date_order"]) from None


def _is_label(profile: Profile, level: Level, header: str) -> bool:
    return bool(resolve(profile, level.id, header).elements)


def _columns(table: dict[str, Any], profile: Profile, level: Level) -> dict[str, Target]:
    columns = {}
    for header, written in table.get("columns", {}).items():
        keys = written if isinstance(written, dict) else {"element": written}
        _check_keys(keys, _COLUMN)
        columns[header] = Target(**keys)
    for target in columns.values():
        _check_unit(target.unit)
    if id_column := table.get("id"):
        columns.setdefault(id_column, Target(id_column if _is_label(profile, level, id_column) else ""))
    return columns


def _check_unit(unit: str) -> None:
    units = word_lists("labels")["units"]
    usual = units["time"] + units["bit_rate"]
    if unit and unit not in usual + units["unadvertised"]:
        known = ", ".join(usual)
        raise UsageError(f"unit can't be {unit!r}; use {known}", f"unit 不能为 {unit!r}，可用 {known}")


def _check_label(profile: Profile, level: Level, label: str) -> None:
    if not label or resolve(profile, level.id, label).elements or control_named(label) or note_named(label):
        return
    en = f"{profile.id} has no element {label!r}"
    zh = f"{profile.id} 中没有著录项 {label!r}"
    if nearest := likeliest(profile, label):
        en += f"; the nearest is {nearest.label}"
        zh += f"，最接近的是 {nearest.label}"
    raise UsageError(en, zh)


def _check_role(profile: Profile, level: Level, target: Target) -> None:
    if not target.role:
        return
    elements = resolve(profile, level.id, target.element).elements
    if not elements or not role_beside(elements[0]):
        raise UsageError(f"{target.element!r} takes no role", f"{target.element!r} 没有责任方式")
