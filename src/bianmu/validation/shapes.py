"""A profile's rules as SHACL Core. Each shape is named for its clause and rule, and checks one thing."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from bianmu.graph.iris import block, quoted
from bianmu.model.namespaces import PREFIXES, SHAPES, local_name, short
from bianmu.model.profile import Element, Level, Profile
from bianmu.model.rules import Rule, Severity
from bianmu.validation.constraints import Constraint, constraints

_USED_PREFIXES = ("bm", "sh", "skos", "xsd")
_NAMES_TO_A_LINE = 4


@dataclass(frozen=True, slots=True)
class Shape:
    name: str
    element: Element  # the one that a finding cites
    rule: Rule
    severity: Severity
    path: str  # empty for a shape on the node itself
    constraint: str  # as Turtle
    levels: tuple[str, ...]
    group: Element | None  # the group whose nodes it checks
    internal: bool


def shacl_severity(severity: str) -> str:
    return "sh:Violation" if severity == Severity.ERROR else "sh:Warning"


def _shape(name: str, element: Element, constraint: Constraint, levels: tuple[str, ...]) -> Shape:
    return Shape(
        name=name,
        element=constraint.cited,
        rule=constraint.rule,
        severity=constraint.severity,
        path=constraint.path,
        constraint=constraint.turtle,
        levels=levels,
        group=element.group,
        internal=element.internal,
    )


def _element_shapes(profile: Profile, element: Element) -> Iterator[Shape]:
    stem = element.clause
    if element.implied:
        stem += f"-{local_name(element.property)}"  # it shares its clause with its first member
    for constraint in constraints(profile, element):
        yield _shape(f"{stem}-{constraint.rule}", element, constraint, element.levels)


def _property_path(element: Element) -> tuple[str, ...]:
    """From a record to the element's values. Elements of different levels may share it."""
    return (element.group.property, element.property) if element.group else (element.property,)


def _wrong_level_shapes(profile: Profile, level_id: str) -> Iterator[Shape]:
    """One for each property that only other levels have."""
    covered = {_property_path(element) for element in profile.at(level_id)}
    for element in profile.elements.values():
        if not element.property or _property_path(element) in covered:
            continue
        if element.group and level_id not in element.group.levels:
            continue  # its group is reported instead
        covered.add(_property_path(element))
        constraint = Constraint(Rule.WRONG_LEVEL, element, short(element.property), "sh:maxCount 0")
        yield _shape(f"{element.clause}-not-at-{level_id}", element, constraint, (level_id,))


@cache
def shapes(profile: Profile) -> dict[str, Shape]:
    """Every shape of a profile, by its IRI."""
    found: list[Shape] = []
    for element in profile.elements.values():
        if element.levels:
            found += _element_shapes(profile, element)
    for level_id in profile.levels:
        found += _wrong_level_shapes(profile, level_id)
    return {f"{SHAPES}{profile.id}#{shape.name}": shape for shape in found}


def _head(profile: Profile, *, internal: bool) -> str:
    head = f"# Generated from the {profile.id} profile's table. Do not edit.\n"
    if internal:
        head += "# Use these shapes only on an export made with --internal. A public one lacks their elements.\n"
    head += "\n"
    head += f"@prefix : <{SHAPES}{profile.id}#> .\n"
    for prefix in _USED_PREFIXES:
        head += f"@prefix {prefix}: <{PREFIXES[prefix]}> .\n"
    return head


def _property_list(names: list[str]) -> str:
    lines = []
    for start in range(0, len(names), _NAMES_TO_A_LINE):
        lines.append(", ".join(f":{name}" for name in names[start : start + _NAMES_TO_A_LINE]))
    return "sh:property " + ",\n        ".join(lines)


def _level_blocks(level: Level, chosen: list[Shape], suffix: str) -> list[str]:
    """The node shape that applies a level's property shapes to its records, and one shape for each of its groups."""
    on_record: list[str] = []
    on_groups: dict[Element, list[str]] = {}
    for shape in chosen:
        if level.id not in shape.levels:
            continue
        if shape.path and shape.group:
            on_groups.setdefault(shape.group, []).append(shape.name)
        elif shape.path or shape.group:
            on_record.append(shape.name)

    # sh:node would hide the cause of a failure inside a group; nested sh:property shows it.
    group_blocks = []
    for group, members in on_groups.items():
        name = f"{level.id}-{local_name(group.property)}{suffix}"
        on_record.append(name)
        lines = [f":{name} a sh:PropertyShape", f"sh:path {short(group.property)}", _property_list(members)]
        group_blocks.append(block(lines))
    if not on_record:
        return []
    lines = [f":{level.id}{suffix} a sh:NodeShape", f"sh:targetClass <{level.iri}>", _property_list(on_record)]
    return [block(lines), *group_blocks]


def _shape_block(profile: Profile, shape: Shape) -> str:
    if shape.path:
        lines = [f":{shape.name} a sh:PropertyShape", f"sh:path {shape.path}"]
    elif shape.group:
        # A rule between two members of a group is checked on each of the group's nodes.
        lines = [f":{shape.name} a sh:PropertyShape", f"sh:path {short(shape.group.property)}"]
    else:
        targets = ", ".join(f"<{profile.levels[level_id].iri}>" for level_id in shape.levels)
        lines = [f":{shape.name} a sh:NodeShape", f"sh:targetClass {targets}"]
    element = shape.element
    chinese = f"{element.label}（{element.clause}）{shape.rule.cause.zh}"
    english = f"{element.label} ({element.clause}) {shape.rule.cause.en}"
    lines.append(shape.constraint)
    lines.append(f"sh:severity {shacl_severity(shape.severity)}")
    lines.append(f"sh:message {quoted(chinese)}@zh, {quoted(english)}@en")
    return block(lines)


def shapes_turtle(profile: Profile, *, internal: bool) -> str:
    """The public shapes, or those of the internal elements. Empty if there are none."""
    chosen = [shape for shape in shapes(profile).values() if shape.internal == internal]
    if not chosen:
        return ""
    suffix = "-internal" if internal else ""
    blocks = [_head(profile, internal=internal)]
    for level in profile.levels.values():
        blocks += _level_blocks(level, chosen, suffix)
    blocks += [_shape_block(profile, shape) for shape in chosen]
    return "\n".join(blocks)
