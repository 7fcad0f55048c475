"""Profiles from their DCTAP tables. The columns are described in docs/profiles.md."""

import csv
import io
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path

import pyoxigraph as ox

from bianmu.model.decoding import decode
from bianmu.model.errors import BianmuError, UsageError
from bianmu.model.namespaces import BM, PREFIXES, PROFILE, RDF, RDFS, SKOS, VOCAB, local_name
from bianmu.model.profile import Element, Level, Profile
from bianmu.model.statements import Statements, data_folder, parse_turtle, shipped
from bianmu.model.text import Text

Row = dict[str, str]
KINDS = frozenset(
    "section group title prose text code identifier integer year boolean date timecode clock bit-rate term language "
    "heading agent place class period licence-term relation".split()
)
_FLAGS = frozenset(
    "soft-required soft-single soft-type any-text open several zero-unknown to-the-day or-nested or-has-segments "
    "or-on-parent write-unit strict always".split()
)
_CLAUSE_RULES = ("needs", "within", "not-after")
_SETTINGS = {
    **dict.fromkeys((*_CLAUSE_RULES, "default", "schemes"), ".+"),
    "split": "words|names",
    "unit": "[KM]bps",
    "max": r"\d+",
    "max-length": r"\d+",
}
_TRUTH = {"true": True, "1": True, "是": True, "false": False, "0": False, "否": False, "": False}
_COLUMNS = {
    name.lower(): name
    for name in "shapeID clause propertyLabel englishLabel propertyID obligation mandatory repeatable valueKind "
    "valueConstraint xmlName spellings visibility rules cites note".split()
}
_NAME = re.compile(r"[a-z][a-z0-9-]*")


@cache
def builtin_ids() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in data_folder("profiles").glob("*.csv")))


def builtin_profiles() -> list[Profile]:
    """The built-in profiles, the most detailed first."""
    return sorted(map(builtin, builtin_ids()), key=lambda profile: -len(profile.numbered()))


@cache
def shipped_terms() -> Statements:
    return Statements(shipped("ontology") + shipped("vocab_skos"))


@cache
def builtin(name: str) -> Profile:
    return _build(name, _builtin_rows(name), shipped_terms(), PREFIXES, (builtin, (name,)))


@cache
def custom(name: str, table: str, turtle: str) -> Profile:
    """A user's own profile, from the text of its table and of the Turtle file beside it."""
    try:
        parser = ox.parse(turtle, ox.RdfFormat.TURTLE)
        list(parser)
    except SyntaxError as error:
        raise UsageError(f"{name}.ttl: {error.msg}", f"{name}.ttl 有语法错误：{error.msg}") from None
    rows = _rows(table)
    name = next((row["shapeID"] for row in rows if row["valueKind"] == "profile" and row["shapeID"]), name)
    if not _NAME.fullmatch(name) or name in builtin_ids():
        raise UsageError(
            f"a profile of your own needs an id of its own in lower-case letters, digits and hyphens, not {name!r}",
            f"自定义规范须有自己的标识（小写字母、数字和连字符），不能用 {name!r}",
        )
    terms = Statements(shipped_terms().quads + parse_turtle(turtle, name))
    return _build(name, _extended(rows), terms, PREFIXES | parser.prefixes, (custom, (name, table, turtle)))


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
        beside = path.with_suffix(".ttl")
        return custom(path.stem, decode(path.read_bytes()), decode(beside.read_bytes()) if beside.is_file() else "")
    except BianmuError as error:
        raise UsageError(f"{path}: {error.message('en')}", f"{path}：{error.message('zh')}") from None


class _Cells(Row):
    def __missing__(self, column: str) -> str:
        return ""


def _rows(table: str) -> list[Row]:
    reader = csv.DictReader(io.StringIO(table, newline=""))
    names = {header: _COLUMNS.get(header.strip().lower()) for header in reader.fieldnames or ()}
    for header in (header for header, name in names.items() if not name and header.strip()[:1] not in ("", "#")):
        known = ", ".join(_COLUMNS.values())
        raise UsageError(
            f"line 1: no column {header!r}. Use {known}, or put # before a column of your own",
            f"第 1 行：没有 {header!r} 列。可用 {known}；自加的列请以 # 开头",
        )
    rows: list[Row] = []
    for cells in reader:
        row = _Cells({name: v.strip() for k, v in cells.items() if (name := names.get(k)) and v and v.strip()})
        if _TRUTH.get(row["mandatory"].lower()):
            row.setdefault("obligation", "M")
        if row:
            row["line"] = str(reader.line_num)
            rows.append(row)
    return rows


def _builtin_rows(name: str) -> list[Row]:
    return _extended(_rows((data_folder("profiles") / f"{name}.csv").read_text("utf-8")))


def _extended(rows: list[Row]) -> list[Row]:
    """Lay a table over the one that it extends: a filled cell replaces the base's, and rules and spellings add up."""
    head = next((row for row in rows if row["valueKind"] == "profile"), _Cells())
    extends = _rules(head).get("extends")
    if not extends:
        return rows
    if extends not in builtin_ids():
        raise _fault(head, f"extends={extends} is not a built-in profile", f"extends={extends} 不是内置规范")
    merged = [row for row in _builtin_rows(extends) if row["valueKind"] != "profile"]
    by_clause = {row["clause"]: row for row in merged if row["clause"]}
    for row in rows:
        base = by_clause.get(row["clause"])
        if row["obligation"].upper() == "M":
            row["rules"] += " always"  # even where its section is optional
        if base is None:
            merged.append(row)
            continue
        kept = base["rules"].split()
        if "strict" in row["rules"].split():
            kept = [rule for rule in kept if not rule.startswith(("soft-", "open", "any-text"))]
        spellings = "|".join((base["spellings"], row["spellings"], base["propertyLabel"]))
        base.update(row, rules=" ".join((*kept, row["rules"])), spellings=spellings)
    return merged


def _fault(row: Row, en: str, zh: str) -> UsageError:
    return UsageError(f"line {row['line']}: {en}", f"第 {row['line']} 行：{zh}")


def _rules(row: Row) -> dict[str, str]:
    return {name: value for name, _, value in (rule.partition("=") for rule in row["rules"].split())}


def _iri(row: Row, name: str, prefixes: dict[str, str]) -> str:
    prefix, _, rest = name.partition(":")
    if prefix not in prefixes or not re.fullmatch(r"[\w-]+", rest):
        raise _fault(row, f"{name!r} is not a prefixed name that I know", f"无法识别带前缀的名称 {name!r}")
    return prefixes[prefix] + rest


def _level(row: Row, rank: int, profile: str, terms: Statements, prefixes: dict[str, str]) -> Level:
    classes = tuple(_iri(row, name, prefixes) for name in row["propertyID"].split())
    above = {c for start in classes for c in (start, *terms.above(start, RDFS + "subClassOf"))}
    if BM + "Resource" not in above or not _NAME.fullmatch(row["shapeID"]):
        raise _fault(
            row,
            "a level needs an id in lower case, and a class under bm:Resource as its propertyID",
            "层次须有小写的标识，且 propertyID 须为 bm:Resource 的子类",
        )
    label = row["propertyLabel"] or row["shapeID"]
    return Level(
        id=row["shapeID"],
        name=Text(row["englishLabel"] or label, label),
        iri=f"{PROFILE}{profile}#{row['shapeID']}",
        classes=classes,
        rank=rank,
        is_segment=BM + "Segment" in above,
        is_collection=BM + "Collection" in above,
        nests="nests" in _rules(row),
        xml_name=row["xmlName"],
        spellings=tuple(filter(None, (row["xmlName"], *row["spellings"].split("|")))),
    )


def _constraint(row: Row, terms: Statements, prefixes: dict[str, str]) -> tuple[str, str]:
    """The vocabulary and the list: `role`, `role:gyt`, or the prefixed name of a user's own scheme."""
    written = row["valueConstraint"]
    name, _, standard = written.partition(":")
    if standard and name in prefixes:
        scheme = term_list = _iri(row, written, prefixes)
    else:
        scheme, term_list = name and VOCAB + name, standard and f"{VOCAB}{name}/list-{standard}"
    named = term_list or scheme
    if named and row["valueKind"] != "heading" and SKOS + "ConceptScheme" not in terms.values(named, RDF + "type"):
        raise _fault(row, f"there is no vocabulary {written!r}", f"没有词表 {written!r}")
    return scheme, term_list


def _element(row: Row, levels: list[str], terms: Statements, prefixes: dict[str, str]) -> tuple[Element, str]:
    """A row's element, and the property of the group that its path implies."""
    path = [_iri(row, step, prefixes) for step in row["propertyID"].split("/") if step]
    kind = row["valueKind"] or ("text" if path else "section")
    at = () if row["shapeID"] == "none" else tuple(row["shapeID"].split() or levels)
    rules = _rules(row)
    wrong = {
        "clause": not re.fullmatch(r"[A-Za-z0-9]+(\.[A-Za-z0-9]+)*", row["clause"]),
        "propertyLabel": not row["propertyLabel"],
        "valueKind": kind not in KINDS,
        "shapeID": not set(at) <= set(levels),
        "obligation": row["obligation"].upper() not in ("M", "A", "O", ""),
        "repeatable": row["repeatable"].lower() not in _TRUTH,
        "visibility": row["visibility"] not in ("", "public", "internal"),
        "propertyID": len(path) > 2 or bool(path) == (kind == "section") or any(p not in terms.about for p in path),
        "rules": not all(n in _FLAGS or (n in _SETTINGS and re.fullmatch(_SETTINGS[n], v)) for n, v in rules.items()),
    }
    for column in filter(wrong.get, wrong):
        raise _fault(
            row,
            f"{column} can't be {row[column]!r}; see docs/profiles.md",
            f"{column} 列不能为 {row[column]!r}，参见 docs/profiles.md",
        )
    vocabulary, term_list = _constraint(row, terms, prefixes)
    element = Element(
        key=row["clause"],
        clause=row["cites"] or row["clause"],
        label=row["propertyLabel"],
        english=row["englishLabel"],
        property=path[-1] if path else "",
        kind=kind,
        obligation=row["obligation"].upper() or "O",
        repeatable=_TRUTH[row["repeatable"].lower()],
        levels=at,
        rules=rules,
        vocabulary=vocabulary,
        term_list=term_list,
        xml_name=row["xmlName"],
        spellings=tuple(filter(None, row["spellings"].split("|"))),
        internal=row["visibility"] == "internal",
        note=row["note"],
    )
    return element, path[0] if len(path) == 2 else ""


def _implied_group(first: Element, iri: str) -> Element:
    return Element(
        key=f"{first.key}/{local_name(iri)}",
        clause=first.clause,
        label=first.label,
        english=first.english,
        property=iri,
        kind="group",
        obligation=first.obligation,
        repeatable=first.repeatable,
        levels=first.levels,
        rules={rule: "" for rule in first.rules if rule.startswith(("or-", "soft-"))},
        internal=first.internal,
        implied=True,
    )


def _build(
    name: str,
    rows: list[Row],
    terms: Statements,
    prefixes: dict[str, str],
    origin: tuple[Callable[..., Profile], tuple[str, ...]],
) -> Profile:
    head = next((row for row in rows if row["valueKind"] == "profile"), _Cells())
    level_rows = [row for row in rows if row["valueKind"] == "level"]
    levels = [_level(row, rank, name, terms, prefixes) for rank, row in enumerate(level_rows)]
    if not levels:
        raise UsageError(
            "the table needs level rows, or a profile row whose rules say what it extends, such as extends=gyt",
            "表中须有层次行，或在 profile 行的 rules 列写明所扩展的规范，如 extends=gyt",
        )
    elements: dict[str, Element] = {}
    implied: dict[tuple[str, tuple[str, ...]], Element] = {}

    def attach(element: Element, parent: Element | None) -> None:
        if parent:
            element.parent, element.internal = parent, element.internal or parent.internal
            element.group = parent if parent.kind == "group" else parent.group
            parent.children.append(element)
        elements[element.key] = element

    element_rows = [row for row in rows if row["valueKind"] not in ("profile", "level")]
    for row in element_rows:
        element, through = _element(row, [level.id for level in levels], terms, prefixes)
        parent = elements.get(element.key.rpartition(".")[0])
        if through:
            sharing = (g for (iri, at), g in implied.items() if iri == through and set(element.levels) <= set(at))
            if (group := next(sharing, None)) is None:
                group = implied[through, element.levels] = _implied_group(element, through)
                attach(group, parent)
            element.repeatable, parent = "several" in element.rules, group
        if element.key in elements:
            raise _fault(row, f"clause {element.key} is used twice", f"条款号 {element.key} 重复")
        attach(element, parent)
        if element.group and not element.holds_values:
            raise _fault(row, "a group can hold values only, not further groups", "修饰词组内不能再嵌套组")
    for row in element_rows:
        element = elements[row["clause"]]
        for other in filter(None, map(element.rules.get, _CLAUSE_RULES)):
            if other not in elements or elements[other].group is not element.group:
                raise _fault(
                    row, f"no element beside this one has clause {other}", f"同组中没有条款号为 {other} 的著录项"
                )
    label = head["propertyLabel"] or name
    title = Text(head["englishLabel"] or label, label)
    return Profile(name, title, levels, list(elements.values()), terms, origin, _rules(head).get("extends", ""))
