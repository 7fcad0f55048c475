"""A catalogue's settings, from its `bianmu.toml`. Each has a default, and is described once, here."""

import json
import tomllib
from dataclasses import Field, dataclass, field, fields
from pathlib import Path
from typing import Any

from bianmu.model.decoding import decode
from bianmu.model.errors import InputError, UsageError

FILE = "bianmu.toml"


def _setting(default: Any, en: str, zh: str, *, may_be_zero: bool = False) -> Any:
    return field(default=default, metadata={"help": f"{en} {zh}", "may_be_zero": may_be_zero})


@dataclass(frozen=True)
class Settings:
    title: str = _setting("", "The catalogue's name.", "目录库的名称。")
    description: str = _setting("", "A sentence or two about it.", "简介。")
    publisher: str = _setting("", "Who publishes it.", "发布者。")
    license: str = _setting("", "The address of the licence for the data.", "数据许可协议的网址。")
    contact: str = _setting("admin@example.invalid", "An e-mail address for harvesters.", "供收割方联系的电子邮箱。")
    gyz199_table: str = _setting("", "Your own GY/Z 199 table: a CSV of number and name.", "自备的 GY/Z 199 分类表。")
    clc_table: str = _setting("", "Your own CLC table, likewise.", "自备的中图法分类表。")
    query_seconds: float = _setting(30.0, "The longest that a query may run.", "单个查询的时限（秒）。")
    query_memory_mb: int = _setting(2000, "The most memory that a query may take.", "单个查询的内存上限。")
    query_length: int = _setting(100_000, "The longest query, in characters.", "查询的长度上限（字符）。")
    result_mb: float = _setting(100.0, "The largest result.", "查询结果的大小上限。")
    cache_mb: float = _setting(200.0, "The most that kept results may take.", "结果缓存的大小上限。", may_be_zero=True)
    upload_mb: float = _setting(20.0, "The largest file that the check page takes.", "上传文件的大小上限。")
    workers: int = _setting(4, "How many queries and checks run at once.", "同时运行的查询和检查数。")
    queue: int = _setting(16, "How many more may wait.", "可排队等候的数量。", may_be_zero=True)


def _is_allowed(setting: Field[Any], value: Any) -> bool:
    """Text for a text. A number is above zero, and whole if its default is."""
    if isinstance(setting.default, str):
        return isinstance(value, str)
    types = (int, float) if isinstance(setting.default, float) else (int,)
    if type(value) not in types:
        return False
    return bool(value > 0 or (value == 0 and setting.metadata["may_be_zero"]))


def _check(path: Path, name: str, value: Any) -> None:
    known = {setting.name: setting for setting in fields(Settings)}
    if name == "base":
        raise UsageError(
            f"{path}: set the base with bianmu rebuild --base", f"{path}：基址请用 bianmu rebuild --base 设置"
        )
    if name not in known:
        names = ", ".join(known)
        raise UsageError(
            f"{path}: no setting {name!r}; there are {names}", f"{path}：没有设置项 {name!r}，可用 {names}"
        )
    if not _is_allowed(known[name], value):
        raise UsageError(f"{path}: {name} can't be {value!r}", f"{path}：{name} 不能为 {value!r}")


def read_settings(folder: Path) -> Settings:
    path = folder / FILE
    if not path.is_file():
        return Settings()
    try:
        table = tomllib.loads(decode(path.read_bytes()))
    except (tomllib.TOMLDecodeError, InputError) as error:
        raise UsageError(f"{path}: {error}", f"{path} 有误：{error}") from None
    for name, value in table.items():
        _check(path, name, value)
    return Settings(**table)


def write_defaults(folder: Path) -> None:
    """Start the file with every setting commented out, so that later defaults still apply."""
    if not (folder / FILE).exists():
        blocks = (f"# {f.metadata['help']}\n# {f.name} = {json.dumps(f.default)}\n" for f in fields(Settings))
        (folder / FILE).write_text("\n".join(blocks), "utf-8")
