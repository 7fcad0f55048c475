"""A mapping: how to read a sheet that has its own columns. The keys are described in docs/formats.md."""

import json
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bianmu.formats.assembly.draft import TIME_UNITS
from bianmu.formats.assembly.labels import control, likeliest, named_profile, resolve
from bianmu.model.decoding import decode
from bianmu.model.errors import BianmuError, UsageError
from bianmu.model.finding import column_letters
from bianmu.model.folding import label_key
from bianmu.model.namespaces import BM, VOCAB
from bianmu.model.profile import Element, Profile
from bianmu.model.profiles import find_profile

_TOP: dict[str, type | tuple[type, ...]] = {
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
_COLUMN: dict[str, type | tuple[type, ...]] = {
    "element": str,
    "role": str,
    "scheme": str,
    "unit": str,
    "separators": list,
}


@dataclass(frozen=True)
class Target:
    """Where one column goes. An empty element leaves the column out."""

    element: str = ""
    role: str = ""
    scheme: str = ""
    unit: str = ""
    separators: Sequence[str] | None = None


@dataclass(frozen=True)
class Mapping:
    text: str = ""
    profile: Profile | None = None
    level: str = ""
    header: bool | int = True  # False for none, or the number of its row
    empty: Sequence[str] = ()
    separators: Sequence[str] | None = None
    namespace: str = ""
    date_order: str = ""
    sheets: Sequence[str] = ()
    columns: dict[str, Target] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)

    def target(self, header: str, column: int) -> Target | None:
        """By the column's header, or else by its letter."""
        by_header = next(
            (t for name, t in self.columns.items() if header and label_key(name) == label_key(header)), None
        )
        return by_header or self.columns.get(column_letters(column))


def role_beside(element: Element) -> Element | None:
    members = element.group.children if element.group else []
    return next((member for member in members if member.property == BM + "role"), None)


def _checked(table: dict[str, Any], kinds: dict[str, type | tuple[type, ...]]) -> dict[str, Any]:
    for key, value in table.items():
        if key not in kinds:
            raise UsageError(
                f"unknown key {key!r}; use {', '.join(kinds)}", f"未知的键 {key!r}，可用 {', '.join(kinds)}"
            )
        words = not isinstance(value, list) or all(isinstance(item, str) and item for item in value)
        if not isinstance(value, kinds[key]) or not words:
            raise UsageError(f"{key} can't be {value!r}", f"{key} 不能为 {value!r}")
    return table


def _check_label(profile: Profile, level: str, label: str, role: str = "") -> None:
    elements = resolve(profile, level, label).elements
    if label and not elements and not control(label):
        near = likeliest(profile, label)
        raise UsageError(
            f"{profile.id} has no element {label!r}" + (f"; the nearest is {near.label}" if near else ""),
            f"{profile.id} 中没有著录项 {label!r}" + (f"，最接近的是 {near.label}" if near else ""),
        )
    if role and not (elements and role_beside(elements[0])):
        raise UsageError(f"{label!r} takes no role", f"{label!r} 没有责任方式")


def parse_mapping(text: str, folder: Path | None, given: Profile | None) -> Mapping:
    """With no folder, as for an upload, the mapping can name only a built-in profile."""
    try:
        table = _checked(tomllib.loads(text), _TOP)
    except tomllib.TOMLDecodeError as error:
        raise UsageError(
            f"{error}. Keys in Chinese need quotation marks", f"TOML 语法错误：{error}。中文键名须加英文双引号"
        ) from None
    name = table.pop("profile", "")
    own = folder and name.lower().endswith(".csv")
    profile = given or (find_profile(folder / name) if folder and own else named_profile(name, None) if name else None)
    if profile is None:
        raise UsageError('say which profile, as in profile = "nlc-video"', '请写明规范，如 profile = "nlc-video"')
    level = profile.level_named(table["level"]) if "level" in table else profile.default_level
    if level is None or table.get("date_order", "dmy") not in ("dmy", "mdy"):
        key = "level" if level is None else "date_order"
        raise UsageError(f"{key} can't be {table[key]!r}", f"{key} 不能为 {table[key]!r}")
    columns = {
        header: Target(**_checked(target if isinstance(target, dict) else {"element": target}, _COLUMN))
        for header, target in table.pop("columns", {}).items()
    }
    for unit in {target.unit for target in columns.values()} - {"", "Kbps", "Mbps", "bps", *TIME_UNITS}:
        known = ", ".join((*TIME_UNITS, "Kbps", "Mbps"))
        raise UsageError(f"unit can't be {unit!r}; use {known}", f"unit 不能为 {unit!r}，可用 {known}")
    if id_column := table.pop("id", ""):
        columns[id_column] = Target("id")
    constants = {label: str(value) for label, value in table.pop("constants", {}).items()}
    for label, role in [*((t.element, t.role) for t in columns.values()), *((label, "") for label in constants)]:
        _check_label(profile, level.id, label, role)
    return Mapping(text, profile, columns=columns, constants=constants, **table)


def read_mapping(path: Path, given: Profile | None) -> Mapping:
    try:
        return parse_mapping(decode(path.read_bytes()), path.parent, given)
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}", f"{path}：无法读取（{error.strerror}）") from None
    except BianmuError as error:
        raise UsageError(f"{path}: {error.message('en')}", f"{path}：{error.message('zh')}") from None


def _guess(profile: Profile, header: str) -> str:
    roles = profile.vocabulary(VOCAB + "role")
    role = roles.find(header) or roles.find(header.removesuffix("s"))
    name = next((e for e in profile.at(profile.default_level.id) if role_beside(e)), None)
    if role and name:
        return f'{{ element = "{name.label}", role = "{roles.label(role[0])}" }}'
    known = resolve(profile, profile.default_level.id, header).elements
    element = known[0] if known else likeliest(profile, header)
    return f'"{element.label}"' if element else '""'


def starter(profile: Profile, first_row: Sequence[str]) -> str:
    """A mapping to start from, with the likeliest element for each header."""
    cells = [(number, cell) for number, cell in enumerate(first_row[:200], 1) if cell]
    lines = [f'profile = "{profile.id}"']
    if any(cell[0].isdigit() or len(cell) > 40 for _, cell in cells):
        lines += ["header = false", "", "[columns]"]
        lines += [f'{column_letters(n)} = ""  # {json.dumps(cell[:30], ensure_ascii=False)}' for n, cell in cells]
    else:
        lines += ["", "[columns]"]
        lines += {f"{json.dumps(cell, ensure_ascii=False)} = {_guess(profile, cell)}": None for _, cell in cells}
    return "\n".join(lines)
