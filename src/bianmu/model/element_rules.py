"""The `rules` column of a profile's table, parsed once. docs/profiles.md says what each one means."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple


class _Setting(NamedTuple):
    pattern: str  # what may follow the `=`
    convert: Callable[[str], object]


def _setting(default: Any, pattern: str, convert: Callable[[str], object] = str) -> Any:
    return field(default=default, metadata={"setting": _Setting(pattern, convert)})


def _comma_separated(text: str) -> tuple[str, ...]:
    return tuple(text.split(","))


@dataclass(frozen=True, slots=True)
class ElementRules:
    """A field for each rule. The table writes `_` as `-`, a flag alone, and a setting as `name=value`."""

    written: tuple[str, ...] = ()  # as the table has them, for the reference pages

    soft_required: bool = False
    soft_single: bool = False
    soft_type: bool = False
    any_text: bool = False
    open: bool = False
    strict: bool = False
    always: bool = False
    or_nested: bool = False
    or_has_segments: bool = False
    or_on_parent: bool = False
    several: bool = False
    zero_unknown: bool = False
    to_the_day: bool = False
    write_unit: bool = False

    needs: str = _setting("", ".+")  # this and the next two name another element by its clause
    within: str = _setting("", ".+")
    not_after: str = _setting("", ".+")
    default: str = _setting("", ".+")
    schemes: tuple[str, ...] = _setting((), ".+", _comma_separated)
    split: str = _setting("", "words|names")
    unit: str = _setting("", "[KM]bps")
    max: int | None = _setting(None, r"\d+", int)
    max_length: int | None = _setting(None, r"\d+", int)

    @property
    def named_clauses(self) -> list[str]:
        """The clauses of the other elements that these rules depend on."""
        return [clause for clause in (self.needs, self.within, self.not_after) if clause]


RULE_FIELDS = {rule.name.replace("_", "-"): rule for rule in fields(ElementRules) if rule.name != "written"}


def split_rules(cell: str) -> dict[str, str]:
    """Each rule's name with what follows its `=`. Of two with one name, the later wins."""
    rules = {}
    for rule in cell.split():
        name, _, value = rule.partition("=")
        rules[name] = value
    return rules


def parse_rules(rules: Mapping[str, str]) -> ElementRules | None:
    """None if a rule is unknown, or its value is not one that it can have."""
    values: dict[str, Any] = {}
    for name, value in rules.items():
        rule = RULE_FIELDS.get(name)
        if rule is None:
            return None
        setting = rule.metadata.get("setting")
        if setting is None:
            values[rule.name] = True
        elif re.fullmatch(setting.pattern, value):
            values[rule.name] = setting.convert(value)
        else:
            return None
    written = tuple(f"{name}={value}" if value else name for name, value in rules.items())
    return ElementRules(written, **values)
