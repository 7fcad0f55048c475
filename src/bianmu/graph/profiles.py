"""A profile as triples, so that queries can ask which level a record has and what its standard requires."""

from bianmu.graph.iris import block, quoted
from bianmu.model.namespaces import short
from bianmu.model.profile import Element, Level, Profile
from bianmu.model.text import Text


def _label(name: Text) -> str:
    return f"rdfs:label {quoted(name.zh)}@zh, {quoted(name.en)}@en"


def _profile_block(profile: Profile) -> str:
    return block([f"<{profile.iri}> a bm:Profile", _label(profile.name), f"skos:notation {quoted(profile.id)}"])


def _level_block(profile: Profile, level: Level) -> str:
    lines = [
        f"<{level.iri}> a owl:Class",
        _label(level.name),
        f"skos:notation {quoted(level.id)}",
        f"rdfs:subClassOf {', '.join(map(short, level.classes))}",
        f"bm:inProfile <{profile.iri}>",
    ]
    return block(lines)


def _element_block(profile: Profile, element: Element) -> str:
    levels = ", ".join(f"<{profile.levels[level_id].iri}>" for level_id in element.levels)
    lines = [
        f"<{profile.iri}#{element.clause}> a bm:Element",
        _label(element.name),
        f"bm:clause {quoted(element.clause)}",
        f"bm:inProfile <{profile.iri}>",
        f"bm:level {levels}",
        f"bm:obligation {quoted(element.obligation)}",
        f"bm:repeatable {str(element.may_repeat).lower()}",
    ]
    if element.property:
        lines.append(f"bm:property {short(element.property)}")
    if element.group:
        lines.append(f"bm:onGroup {short(element.group.property)}")
    return block(lines)


def profile_turtle(profile: Profile) -> str:
    blocks = [_profile_block(profile)]
    blocks += [_level_block(profile, level) for level in profile.levels.values()]
    blocks += [_element_block(profile, element) for element in profile.numbered()]
    return "".join(blocks)
