"""A profile as triples, so that queries can ask which level a record has and what its standard requires."""

from collections.abc import Iterator

from bianmu.graph.iris import quoted
from bianmu.model.namespaces import short
from bianmu.model.profile import Profile
from bianmu.model.text import Text


def _label(name: Text) -> str:
    return f"rdfs:label {quoted(name.zh)}@zh, {quoted(name.en)}@en"


def _blocks(profile: Profile) -> Iterator[list[str]]:
    yield [f"<{profile.iri}> a bm:Profile", _label(profile.name), f"skos:notation {quoted(profile.id)}"]
    for level in profile.levels.values():
        yield [
            f"<{level.iri}> a owl:Class",
            _label(level.name),
            f"skos:notation {quoted(level.id)}",
            f"rdfs:subClassOf {', '.join(map(short, level.classes))}",
            f"bm:inProfile <{profile.iri}>",
        ]
    for element in profile.numbered():
        yield [
            f"<{profile.iri}#{element.clause}> a bm:Element",
            _label(element.name),
            f"bm:clause {quoted(element.clause)}",
            f"bm:inProfile <{profile.iri}>",
            f"bm:level {', '.join(f'<{profile.levels[level].iri}>' for level in element.levels)}",
            f"bm:obligation {quoted(element.obligation)}",
            f"bm:repeatable {str(element.may_repeat).lower()}",
            *([f"bm:property {short(element.property)}"] if element.property else []),
            *([f"bm:onGroup {short(element.group.property)}"] if element.group else []),
        ]


def profile_turtle(profile: Profile) -> str:
    return "".join(" ;\n    ".join(block) + " .\n" for block in _blocks(profile))
