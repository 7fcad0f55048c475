"""What an element's line in its profile demands, as SHACL Core constraints."""

from collections.abc import Iterator
from typing import NamedTuple

from bianmu.model.kinds import Kind
from bianmu.model.namespaces import EDTF, short
from bianmu.model.profile import Element, Profile
from bianmu.model.rules import Rule, Severity
from bianmu.values.timecode import PATTERN

_PLAIN_DATES = "[ sh:datatype xsd:date ] [ sh:datatype xsd:gYearMonth ] [ sh:datatype xsd:gYear ]"
_UNCERTAIN_DATE = f"[ sh:datatype <{EDTF}> ]"
# A value that couldn't be typed stays a string. It has its own finding, so other constraints let it pass.
_UNTYPED = "[ sh:datatype xsd:string ]"
_NO_PATH = "()"


class Constraint(NamedTuple):
    rule: Rule
    cited: Element  # the one that a finding names
    path: str  # empty for a constraint on the node itself
    turtle: str
    soft: bool = False  # the profile softens an error to a warning

    @property
    def severity(self) -> Severity:
        return Severity.WARNING if self.soft else self.rule.severity


def _satisfying_paths(element: Element) -> list[str]:
    """The paths, any of which satisfies a mandatory element or shows that a section is there."""
    paths = []
    if element.kind is Kind.SECTION:
        for child in element.children:
            paths += _satisfying_paths(child)
        return paths
    own = short(element.property)
    paths.append(own)
    if element.rules.or_on_parent:
        paths.append(f"( bm:segmentOf {own} )")
    if element.rules.or_nested:
        paths.append("bm:segmentOf")
    if element.rules.or_has_segments:
        paths.append("[ sh:inversePath bm:segmentOf ]")
    return paths


def _either(paths: list[str]) -> str:
    if len(paths) == 1:
        return paths[0]
    return f"[ sh:alternativePath ( {' '.join(paths)} ) ]"


def _given(condition: str, needed: str) -> str:
    """Where the first path has a value, the second must have one."""
    return f"sh:or ( [ sh:path {condition} ; sh:maxCount 0 ] [ sh:path {needed} ; sh:minCount 1 ] )"


def _is_required(element: Element) -> bool:
    if element.kind is not Kind.SECTION:
        return element.obligation == "M" and not element.rules.default
    if not element.children:
        return False
    if element.rules.soft_required:
        return True
    # A mandatory section speaks through its mandatory qualifiers, where it has any.
    return element.obligation == "M" and all(inner.obligation != "M" for inner in element.descendants())


def _optional_section_around(element: Element) -> Element | None:
    for ancestor in element.ancestors():
        if ancestor.kind is Kind.SECTION and ancestor.obligation != "M":
            return ancestor
    return None


def _requirement(element: Element) -> Constraint:
    path = _either(_satisfying_paths(element) or [_NO_PATH])
    required = Constraint(Rule.REQUIRED, element, path, "sh:minCount 1", element.rules.soft_required)
    section = element.parent
    if element.kind is Kind.SECTION or section is None or section.kind is not Kind.SECTION:
        return required
    optional = _optional_section_around(element)
    if optional and not element.rules.always:
        section_is_there = _either(_satisfying_paths(optional))
        return required._replace(path="", turtle=_given(section_is_there, path))
    if element.kind is Kind.GROUP and len(section.children) == 1:
        return required._replace(cited=section)  # 创建者 is nothing but its descriptions
    return required


def _type_constraint(element: Element) -> str:
    """Empty if any value will do."""
    traits = element.kind.traits
    if element.rules.any_text:
        return ""
    if element.kind is Kind.DATE:
        return f"sh:or ( {_PLAIN_DATES} {_UNCERTAIN_DATE} )"
    if traits.timed:
        return f'sh:pattern "{PATTERN}"'
    if traits.node and element.internal:
        return ""  # an internal name stays a string
    if traits.node or element.kind is Kind.GROUP:
        return "sh:nodeKind sh:IRI"
    return f"sh:datatype xsd:{traits.datatype}"


def _on_form(profile: Profile, element: Element) -> Iterator[Constraint]:
    """How many values there are, of what type, and from which list."""
    path = short(element.property)
    if not element.repeatable:
        yield Constraint(Rule.REPEATED, element, path, "sh:maxCount 1", element.rules.soft_single)
    if turtle := _type_constraint(element):
        yield Constraint(Rule.TYPE, element, path, turtle, element.rules.soft_type)
    if element.closed:
        allowed = profile.vocabulary(element.vocabulary, element.term_list).allowed
        members = "".join(f"\n        <{concept}>" for concept in allowed)
        yield Constraint(Rule.UNLISTED, element, path, f"sh:in ({members}\n    )")


def _between_elements(profile: Profile, element: Element) -> Iterator[Constraint]:
    rules = element.rules
    path = short(element.property)
    if rules.needs:
        needed = profile.elements[rules.needs]
        yield Constraint(Rule.UNPAIRED, needed, "", _given(path, short(needed.property)))
    if rules.within:
        total = profile.elements[rules.within]
        yield Constraint(Rule.PAST_TOTAL, element, path, f"sh:lessThanOrEquals {short(total.property)}")
    if rules.not_after:
        later = profile.elements[rules.not_after]
        yield Constraint(Rule.ORDER, element, path, f"sh:lessThanOrEquals {short(later.property)}")


def _limits(element: Element) -> Iterator[Constraint]:
    rules = element.rules
    path = short(element.property)
    if rules.max is not None:
        yield Constraint(Rule.IMPLAUSIBLE, element, path, f"sh:or ( {_UNTYPED} [ sh:maxInclusive {rules.max} ] )")
    if rules.max_length is not None:
        path_to_text = f"( {path} skos:prefLabel )" if element.kind is Kind.HEADING else path
        yield Constraint(Rule.TOO_LONG, element, path_to_text, f"sh:maxLength {rules.max_length}")
    if rules.to_the_day:
        allowed = f"[ sh:datatype xsd:date ] {_UNCERTAIN_DATE} {_UNTYPED}"
        yield Constraint(Rule.IMPRECISE, element, path, f"sh:or ( {allowed} )")
    if element.kind is Kind.DATE and not rules.any_text:
        yield Constraint(Rule.UNCERTAIN, element, path, f"sh:not {_UNCERTAIN_DATE}")


def constraints(profile: Profile, element: Element) -> Iterator[Constraint]:
    """At most one for each rule."""
    if _is_required(element):
        yield _requirement(element)
    if element.kind is not Kind.SECTION:
        yield from _on_form(profile, element)
        yield from _between_elements(profile, element)
        yield from _limits(element)
