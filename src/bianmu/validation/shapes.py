"""A profile's rules as SHACL Core. Each shape is named for its clause and rule, and checks one thing."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from bianmu.graph.iris import quoted
from bianmu.model.namespaces import PREFIXES, SHAPES, local_name, short
from bianmu.model.profile import Element, Profile
from bianmu.model.rules import RULES
from bianmu.values.timecode import PATTERN

_DATATYPES = {"integer": "integer", "year": "integer", "boolean": "boolean", "bit-rate": "decimal"}
_NODE_KINDS = ("term", "language", "heading", "agent", "place", "relation")
_DATE = "sh:or ( [ sh:datatype xsd:date ] [ sh:datatype xsd:gYearMonth ] [ sh:datatype xsd:gYear ] )"
_ALTERNATIVES = {"or-nested": "bm:segmentOf", "or-has-segments": "[ sh:inversePath bm:segmentOf ]"}


@dataclass(frozen=True, slots=True)
class Shape:
    name: str
    element: Element  # the one that a finding cites
    rule: str
    severity: str
    path: str  # empty for a shape on the node itself
    constraint: str
    levels: tuple[str, ...]
    group: Element | None  # the group whose nodes it checks
    internal: bool


def _either(paths: list[str]) -> str:
    return paths[0] if len(paths) == 1 else f"[ sh:alternativePath ( {' '.join(paths)} ) ]"


def _ways(element: Element) -> list[str]:
    """The paths, any of which satisfies a mandatory element or shows that a section is there."""
    if element.kind == "section":
        return [way for child in element.children for way in _ways(child)]
    own = short(element.property)
    inherited = [f"( bm:segmentOf {own} )"] if element.rules.or_on_parent else []
    return [own, *inherited, *(path for rule, path in _ALTERNATIVES.items() if rule in element.rules.written)]


def _given(condition: str, needed: str) -> str:
    return f"sh:or ( [ sh:path {condition} ; sh:maxCount 0 ] [ sh:path {needed} ; sh:minCount 1 ] )"


def _requirement(element: Element) -> tuple[Element, str, str, bool] | None:
    """The element to cite, the path, the constraint and whether it only warns."""
    soft, path = element.rules.soft_required, _either(_ways(element) or ["()"])
    if element.kind == "section":
        # A mandatory section speaks through its mandatory qualifiers, where it has any.
        silent = element.obligation == "M" and not any(e.obligation == "M" for e in element.descendants())
        return (element, path, "sh:minCount 1", soft) if element.children and (soft or silent) else None
    if element.obligation != "M" or element.rules.default:
        return None
    parent = element.parent
    if parent and parent.kind == "section":
        optional = next((s for s in element.ancestors() if s.kind == "section" and s.obligation != "M"), None)
        if optional and not element.rules.always:
            return element, "", _given(_either(_ways(optional)), path), soft
        if element.kind == "group" and len(parent.children) == 1:
            element = parent  # 创建者 is nothing but its descriptions
    return element, path, "sh:minCount 1", soft


def _value_constraint(element: Element) -> str:
    if element.kind == "date":
        return _DATE
    if element.kind in ("timecode", "clock"):
        return f'sh:pattern "{PATTERN}"'
    if element.kind == "group" or (element.kind in _NODE_KINDS and not element.internal):
        return "sh:nodeKind sh:IRI"
    return "" if element.kind in _NODE_KINDS else f"sh:datatype xsd:{_DATATYPES.get(element.kind, 'string')}"


def _constraints(profile: Profile, element: Element) -> Iterator[tuple[str, Element, str, str, bool]]:
    """Rule, element to cite, path, constraint, and whether an error is softened to a warning."""
    if requirement := _requirement(element):
        yield "required", *requirement
    if element.kind == "section":
        return
    rules, path = element.rules, short(element.property)
    if not element.repeatable:
        yield "repeated", element, path, "sh:maxCount 1", rules.soft_single
    if (constraint := _value_constraint(element)) and not rules.any_text:
        yield "type", element, path, constraint, rules.soft_type
    if element.closed:
        allowed = profile.vocabulary(element.vocabulary, element.term_list).allowed
        members = "".join(f"\n        <{concept}>" for concept in allowed)
        yield "unlisted", element, path, f"sh:in ({members}\n    )", False
    if rules.needs:
        needed = profile.elements[rules.needs]
        yield "unpaired", needed, "", _given(path, short(needed.property)), False
    for name, rule in (("within", "past-total"), ("not_after", "order")):
        if getattr(rules, name):
            yield (
                rule,
                element,
                path,
                f"sh:lessThanOrEquals {short(profile.elements[getattr(rules, name)].property)}",
                False,
            )
    if rules.max is not None:
        yield (
            "implausible",
            element,
            path,
            f"sh:or ( [ sh:datatype xsd:string ] [ sh:maxInclusive {rules.max} ] )",
            False,
        )
    if rules.max_length is not None:
        text = f"( {path} skos:prefLabel )" if element.kind == "heading" else path
        yield "too-long", element, text, f"sh:maxLength {rules.max_length}", False
    if rules.to_the_day:
        yield "imprecise", element, path, "sh:or ( [ sh:datatype xsd:date ] [ sh:datatype xsd:string ] )", False


@cache
def shapes(profile: Profile) -> dict[str, Shape]:
    """Every shape of a profile, by its IRI."""
    found: list[Shape] = []
    for element in profile.elements.values():
        stem = element.clause + (f"-{local_name(element.property)}" if element.implied else "")
        for rule, cited, path, constraint, soft in _constraints(profile, element) if element.levels else ():
            severity = "warning" if soft else RULES[rule].severity
            found.append(
                Shape(
                    f"{stem}-{rule}",
                    cited,
                    rule,
                    severity,
                    path,
                    constraint,
                    element.levels,
                    element.group,
                    element.internal,
                )
            )
    for level in profile.levels:
        own = {(e.group and e.group.property, e.property) for e in profile.at(level)}
        for element in profile.elements.values():
            group = element.group
            place = (group and group.property, element.property)
            if element.property and place not in own and (group is None or level in group.levels):
                own.add(place)
                path = short(element.property)
                name = f"{element.clause}-not-at-{level}"
                found.append(
                    Shape(
                        name,
                        element,
                        "wrong-level",
                        "warning",
                        path,
                        "sh:maxCount 0",
                        (level,),
                        group,
                        element.internal,
                    )
                )
    return {f"{SHAPES}{profile.id}#{shape.name}": shape for shape in found}


def _block(head: str, lines: list[str]) -> str:
    return " ;\n    ".join([head, *lines]) + " .\n"


def _properties(names: list[str]) -> list[str]:
    rows = (", ".join(f":{name}" for name in names[start : start + 4]) for start in range(0, len(names), 4))
    return ["sh:property " + ",\n        ".join(rows)] if names else []


def _shape_block(profile: Profile, shape: Shape) -> str:
    element, cause = shape.element, RULES[shape.rule].cause
    zh, en = f"{element.label}（{element.clause}）{cause.zh}", f"{element.label} ({element.clause}) {cause.en}"
    lines = [
        shape.constraint,
        f"sh:severity sh:{'Violation' if shape.severity == 'error' else 'Warning'}",
        f"sh:message {quoted(zh)}@zh, {quoted(en)}@en",
    ]
    if not shape.path and not shape.group:
        targets = ", ".join(f"<{profile.levels[level].iri}>" for level in shape.levels)
        return _block(f":{shape.name} a sh:NodeShape", [f"sh:targetClass {targets}", *lines])
    # A rule between two members of a group is checked on each of the group's nodes.
    path = shape.path or short(shape.group.property if shape.group else "")
    return _block(f":{shape.name} a sh:PropertyShape", [f"sh:path {path}", *lines])


def shapes_turtle(profile: Profile, *, internal: bool) -> str:
    """The public shapes, or those of the internal elements. Empty if there are none."""
    chosen = [shape for shape in shapes(profile).values() if shape.internal == internal]
    tail = "-internal" if internal else ""
    blocks = []
    for level in profile.levels.values():
        direct: list[str] = []
        nested: dict[Element, list[str]] = {}
        for shape in chosen:
            if level.id in shape.levels and shape.path and shape.group:
                nested.setdefault(shape.group, []).append(shape.name)
            elif level.id in shape.levels and (shape.path or shape.group):
                direct.append(shape.name)
        # sh:node would hide the cause of a failure inside a group; nested sh:property shows it.
        names = {group: f"{level.id}-{local_name(group.property)}{tail}" for group in nested}
        if direct or nested:
            lines = [f"sh:targetClass <{level.iri}>", *_properties([*direct, *names.values()])]
            blocks.append(_block(f":{level.id}{tail} a sh:NodeShape", lines))
        for group, members in nested.items():
            lines = [f"sh:path {short(group.property)}", *_properties(members)]
            blocks.append(_block(f":{names[group]} a sh:PropertyShape", lines))
    blocks += [_shape_block(profile, shape) for shape in chosen]
    prefixes = {"": f"{SHAPES}{profile.id}#"} | {name: PREFIXES[name] for name in ("bm", "sh", "skos", "xsd")}
    head = f"# Generated from the {profile.id} profile's table. Do not edit.\n\n"
    head += "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in prefixes.items())
    return "\n".join([head, *blocks]) if chosen else ""
