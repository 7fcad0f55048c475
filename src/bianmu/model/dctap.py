"""The lines of a profile's DCTAP table, as text. The columns are described in docs/profiles.md."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass, field

from bianmu.model.element_rules import split_rules
from bianmu.model.errors import UsageError

COLUMNS = (
    "shapeID clause propertyLabel englishLabel propertyID obligation mandatory repeatable valueKind "
    "valueConstraint xmlName spellings visibility rules cites note"
).split()
TRUTH = {"true": True, "1": True, "是": True, "false": False, "0": False, "否": False, "": False}
_LENIENT_RULES = ("soft-", "open", "any-text")


@dataclass
class TapLine:
    """One line of the table. `line["clause"]` is its cell in that column, or empty."""

    number: int = 0
    cells: dict[str, str] = field(default_factory=dict)  # only those that are filled

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    @property
    def is_head(self) -> bool:
        """Whether it describes the profile itself."""
        return self["valueKind"] == "profile"

    @property
    def is_level(self) -> bool:
        return self["valueKind"] == "level"

    @property
    def rules(self) -> dict[str, str]:
        return split_rules(self["rules"])

    @property
    def extends(self) -> str:
        return self.rules.get("extends", "")

    def fault(self, en: str, zh: str) -> UsageError:
        return UsageError(f"line {self.number}: {en}", f"第 {self.number} 行：{zh}")


def _columns_by_header(headers: Sequence[str]) -> dict[str, str]:
    known = {column.lower(): column for column in COLUMNS}
    columns = {}
    for header in headers:
        name = header.strip().lower()
        if name in known:
            columns[header] = known[name]
        elif name and not name.startswith("#"):
            raise UsageError(
                f"line 1: no column {header!r}. Use {', '.join(COLUMNS)}, or put # before a column of your own",
                f"第 1 行：没有 {header!r} 列。可用 {', '.join(COLUMNS)}；自加的列请以 # 开头",
            )
    return columns


def read_lines(table: str) -> list[TapLine]:
    reader = csv.DictReader(io.StringIO(table, newline=""))
    columns = _columns_by_header(reader.fieldnames or ())
    lines = []
    for written in reader:
        line = TapLine(reader.line_num)
        for header, column in columns.items():
            if text := (written[header] or "").strip():
                line.cells[column] = text
        if TRUTH.get(line["mandatory"].lower()):
            line.cells.setdefault("obligation", "M")
        if line.cells:
            lines.append(line)
    return lines


def head_line(lines: Sequence[TapLine]) -> TapLine:
    return next((line for line in lines if line.is_head), TapLine())


def _lay_over(base: TapLine, change: TapLine) -> None:
    kept_rules = base["rules"].split()
    if "strict" in change["rules"].split():
        kept_rules = [rule for rule in kept_rules if not rule.startswith(_LENIENT_RULES)]
    spellings = "|".join((base["spellings"], change["spellings"], base["propertyLabel"]))
    base.number = change.number
    base.cells.update(change.cells)
    base.cells["rules"] = " ".join((*kept_rules, change["rules"]))
    base.cells["spellings"] = spellings


def overlaid(base: Sequence[TapLine], changes: Sequence[TapLine]) -> list[TapLine]:
    """Lay a table over the one that it extends: a filled cell replaces the base's, and rules and spellings add up."""
    merged = [line for line in base if not line.is_head]
    by_clause = {line["clause"]: line for line in merged if line["clause"]}
    for change in changes:
        if change["obligation"].upper() == "M":
            change.cells["rules"] = change["rules"] + " always"  # even where its section is optional
        if change["clause"] in by_clause:
            _lay_over(by_clause[change["clause"]], change)
        else:
            merged.append(change)
    return merged
