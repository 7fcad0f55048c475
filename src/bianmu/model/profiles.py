"""Finding a profile: a built-in one by its id, or a user's own by its table."""

from functools import cache
from pathlib import Path

import pyoxigraph as ox

from bianmu.model import dctap
from bianmu.model.compiler import ID, Compiler
from bianmu.model.datafiles import data_folder
from bianmu.model.dctap import TapLine
from bianmu.model.decoding import decode
from bianmu.model.errors import BianmuError, UsageError
from bianmu.model.namespaces import PREFIXES
from bianmu.model.profile import Profile, Recipe
from bianmu.model.statements import Statements, parse_turtle, shipped


@cache
def builtin_ids() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in data_folder("profiles").glob("*.csv")))


def builtin_profiles() -> list[Profile]:
    """The built-in profiles, the most detailed first."""
    return sorted(map(builtin, builtin_ids()), key=lambda profile: -len(profile.numbered()))


@cache
def shipped_ontology() -> Statements:
    """Our ontology with our vocabularies."""
    return Statements(shipped("ontology") + shipped("vocab_skos"))


def _builtin_lines(name: str) -> list[TapLine]:
    path = data_folder("profiles") / f"{name}.csv"
    return _with_base(dctap.read_lines(path.read_text("utf-8")))


def _with_base(lines: list[TapLine]) -> list[TapLine]:
    """A table's lines, laid over those of the profile that it extends."""
    head = dctap.head_line(lines)
    base = head.extends
    if not base:
        return lines
    if base not in builtin_ids():
        raise head.fault(f"extends={base} is not a built-in profile", f"extends={base} 不是内置规范")
    return dctap.overlaid(_builtin_lines(base), lines)


@cache
def builtin(name: str) -> Profile:
    compiler = Compiler(name, shipped_ontology(), PREFIXES)
    return compiler.profile(_builtin_lines(name), Recipe(builtin, (name,)))


def _declared_prefixes(name: str, turtle: str) -> dict[str, str]:
    try:
        parser = ox.parse(turtle, ox.RdfFormat.TURTLE)
        list(parser)
    except SyntaxError as error:
        raise UsageError(f"{name}.ttl: {error.msg}", f"{name}.ttl 有语法错误：{error.msg}") from None
    return parser.prefixes


def _own_id(lines: list[TapLine], file_stem: str) -> str:
    stated = [line["shapeID"] for line in lines if line.is_head and line["shapeID"]]
    name = stated[0] if stated else file_stem
    if not ID.fullmatch(name) or name in builtin_ids():
        raise UsageError(
            f"a profile of your own needs an id of its own in lower-case letters, digits and hyphens, not {name!r}",
            f"自定义规范须有自己的标识（小写字母、数字和连字符），不能用 {name!r}",
        )
    return name


@cache
def custom(name: str, table: str, turtle: str) -> Profile:
    """A user's own profile, from the text of its table and of the Turtle file beside it."""
    prefixes = PREFIXES | _declared_prefixes(name, turtle)
    lines = dctap.read_lines(table)
    name = _own_id(lines, name)
    ontology = Statements(shipped_ontology().quads + parse_turtle(turtle, name))
    return Compiler(name, ontology, prefixes).profile(_with_base(lines), Recipe(custom, (name, table, turtle)))


def find_profile(name: str | Path) -> Profile:
    """A built-in profile by its id, or a user's own by the path of its table."""
    if str(name).lower() in builtin_ids():
        return builtin(str(name).lower())
    path = Path(name)
    if path.suffix.lower() != ".csv" or not path.is_file():
        known = ", ".join(builtin_ids())
        raise UsageError(
            f"there is no profile {str(name)!r}. Use one of {known}, or the path of your own .csv table",
            f"没有名为 {str(name)!r} 的规范。可用 {known}，或自定义规范的 .csv 文件路径",
        )
    try:
        table = decode(path.read_bytes())
        beside = path.with_suffix(".ttl")
        turtle = decode(beside.read_bytes()) if beside.is_file() else ""
        return custom(path.stem, table, turtle)
    except BianmuError as error:
        raise UsageError(f"{path}: {error.message('en')}", f"{path}：{error.message('zh')}") from None
