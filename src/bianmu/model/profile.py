"""A profile: one standard's levels and elements."""

import builtins
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from bianmu.model.element_rules import ElementRules
from bianmu.model.folding import label_key
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM, PROFILE
from bianmu.model.statements import Statements
from bianmu.model.text import Text
from bianmu.model.vocabulary import Vocabulary


@dataclass(eq=False, slots=True, repr=False)
class Element:
    """An element or qualifier: one line of a profile's table."""

    key: str  # the clause in the table that first defined it; records are stored under this
    clause: str  # the clause to cite
    label: str
    english: str
    property: str
    kind: Kind
    obligation: str
    repeatable: bool  # within its group, if it has one
    levels: tuple[str, ...]
    rules: ElementRules
    vocabulary: str = ""
    term_list: str = ""
    xml_name: str = ""
    spellings: tuple[str, ...] = ()
    internal: bool = False
    note: str = ""
    implied: bool = False  # a group that the standard doesn't number, such as NLC's creator with its role
    parent: "Element | None" = None
    group: "Element | None" = None
    children: "list[Element]" = field(default_factory=list)

    def __repr__(self) -> str:
        return f"<{self.clause} {self.label}>"

    @builtins.property
    def name(self) -> Text:
        return Text(self.english or self.label, self.label)

    @builtins.property
    def holds_values(self) -> bool:
        return self.kind.traits.holds_values

    @builtins.property
    def may_repeat(self) -> bool:
        """What the standard states, which for the first members of an implied group is that the group repeats."""
        return self.repeatable or bool(self.group and self.group.implied and self.group.repeatable)

    @builtins.property
    def closed(self) -> bool:
        return bool(self.term_list) and not self.rules.open

    def ancestors(self) -> Iterator["Element"]:
        element = self.parent
        while element:
            yield element
            element = element.parent

    def descendants(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            yield from child.descendants()


@dataclass(frozen=True, slots=True)
class Level:
    id: str
    name: Text
    iri: str  # the class that records of this profile and level assert
    classes: tuple[str, ...]
    rank: int
    is_segment: bool
    is_collection: bool
    nests: bool  # a record may lie within another of its own level
    xml_name: str
    spellings: tuple[str, ...]


class Recipe(NamedTuple):
    """How to make a profile again, in another process or from a catalogue."""

    make: Callable[..., "Profile"]
    arguments: tuple[str, ...]


class _Spelling(NamedTuple):
    element: Element
    contextual: bool  # marked `~` in the table, so it counts only inside its parent


def _spellings_by_key(elements: list[Element]) -> dict[str, list[_Spelling]]:
    index: dict[str, list[_Spelling]] = {}
    for element in elements:
        words = (element.label, element.english, element.xml_name, *element.spellings)
        for key in dict.fromkeys(label_key(word) for word in words if word):
            index.setdefault(key.lstrip("~"), []).append(_Spelling(element, key.startswith("~")))
    return index


def _levels_by_key(levels: list[Level]) -> dict[str, Level]:
    index = {}
    for level in levels:
        for word in (level.id, *level.name, *level.spellings):
            index[label_key(word)] = level
    return index


def _default_level(levels: list[Level]) -> Level:
    """The level of a programme or an item."""
    for level in levels:
        if not level.is_segment and not level.is_collection:
            return level
    return levels[0]


class Profile:
    def __init__(
        self,
        id: str,
        name: Text,
        levels: list[Level],
        elements: list[Element],
        ontology: Statements,
        recipe: Recipe,
        extends: str,
    ) -> None:
        self.id = id
        self.extends = extends
        self.name = name
        self.iri = PROFILE + id
        self.levels = {level.id: level for level in levels}
        self.elements = {element.key: element for element in elements}
        self.ontology = ontology  # ours, with the vocabularies and with what the profile adds
        self.recipe = recipe
        self.default_level = _default_level(levels)
        self.title_keys = self.keys_for(BM + "properTitle")
        self.identifier_keys = frozenset(e.key for e in elements if e.kind is Kind.IDENTIFIER and not e.internal)
        self._vocabularies: dict[tuple[str, str], Vocabulary] = {}
        self._by_level = {level.id: [e for e in elements if level.id in e.levels] for level in levels}
        self._levels = _levels_by_key(levels)
        self._spellings = _spellings_by_key(elements)

    def __reduce__(self) -> tuple[Callable[..., "Profile"], tuple[str, ...]]:
        return self.recipe.make, self.recipe.arguments

    def __repr__(self) -> str:
        return f"<Profile {self.id}>"

    def level_named(self, word: str) -> Level | None:
        return self._levels.get(label_key(word))

    def at(self, level: str) -> list[Element]:
        return list(self._by_level.get(level, ()))

    def numbered(self) -> list[Element]:
        """The elements that the standard lists."""
        return [element for element in self.elements.values() if element.levels and not element.implied]

    def keys_for(self, iri: str) -> frozenset[str]:
        """The keys of the public elements that have a property."""
        return frozenset(e.key for e in self.elements.values() if e.property == iri and not e.internal)

    def named(self, word: str, *, in_context: bool = False) -> list[Element]:
        """The elements of any level that a label may mean. A spelling marked `~` counts only inside its parent."""
        spellings = self._spellings.get(label_key(word), ())
        return [spelling.element for spelling in spellings if in_context or not spelling.contextual]

    def vocabulary(self, scheme: str, term_list: str = "") -> Vocabulary:
        if (scheme, term_list) not in self._vocabularies:
            self._vocabularies[scheme, term_list] = Vocabulary(self.ontology, scheme, term_list)
        return self._vocabularies[scheme, term_list]
