"""The lines of a DCTAP table, checked and made into a profile."""

import re
from collections.abc import Sequence

from bianmu.model.dctap import TRUTH, TapLine, head_line
from bianmu.model.element_rules import ElementRules, parse_rules
from bianmu.model.errors import UsageError
from bianmu.model.kinds import KINDS, Kind
from bianmu.model.namespaces import BM, PROFILE, RDF, RDFS, SKOS, VOCAB, local_name
from bianmu.model.profile import Element, Level, Profile, Recipe
from bianmu.model.statements import Statements
from bianmu.model.text import Text

ID = re.compile(r"[a-z][a-z0-9-]*")
_CLAUSE = re.compile(r"[A-Za-z0-9]+(\.[A-Za-z0-9]+)*")


def _name(line: TapLine, fallback: str) -> Text:
    label = line["propertyLabel"] or fallback
    return Text(line["englishLabel"] or label, label)


def _spellings(line: TapLine) -> tuple[str, ...]:
    return tuple(spelling for spelling in line["spellings"].split("|") if spelling)


def _group_rules(first: Element) -> ElementRules:
    """An implied group is as lenient as its first member."""
    names = [rule.partition("=")[0] for rule in first.rules.written]
    lenient = {name: "" for name in names if name.startswith(("or-", "soft-"))}
    return parse_rules(lenient) or ElementRules()


def _implied_group(first: Element, iri: str) -> Element:
    return Element(
        key=f"{first.key}/{local_name(iri)}",
        clause=first.clause,
        label=first.label,
        english=first.english,
        property=iri,
        kind=Kind.GROUP,
        obligation=first.obligation,
        repeatable=first.repeatable,
        levels=first.levels,
        rules=_group_rules(first),
        internal=first.internal,
        implied=True,
    )


class Compiler:
    """Makes one profile."""

    def __init__(self, profile_id: str, ontology: Statements, prefixes: dict[str, str]) -> None:
        self._id = profile_id
        self._ontology = ontology
        self._prefixes = prefixes
        self._levels: list[Level] = []
        self._elements: dict[str, Element] = {}

    def profile(self, lines: Sequence[TapLine], recipe: Recipe) -> Profile:
        for line in lines:
            if line.is_level:
                self._levels.append(self._level(line))
        if not self._levels:
            raise UsageError(
                "the table needs level rows, or a profile row whose rules say what it extends, such as extends=gyt",
                "表中须有层次行，或在 profile 行的 rules 列写明所扩展的规范，如 extends=gyt",
            )
        element_lines = [line for line in lines if not line.is_head and not line.is_level]
        for line in element_lines:
            self._add_element(line)
        for line in element_lines:
            self._check_named_clauses(line)
        head = head_line(lines)
        elements = list(self._elements.values())
        return Profile(self._id, _name(head, self._id), self._levels, elements, self._ontology, recipe, head.extends)

    def _iri(self, line: TapLine, name: str) -> str:
        prefix, _, rest = name.partition(":")
        if prefix not in self._prefixes or not re.fullmatch(r"[\w-]+", rest):
            raise line.fault(f"{name!r} is not a prefixed name that I know", f"无法识别带前缀的名称 {name!r}")
        return self._prefixes[prefix] + rest

    def _level(self, line: TapLine) -> Level:
        classes = tuple(self._iri(line, name) for name in line["propertyID"].split())
        above = set(classes)
        for name in classes:
            above.update(self._ontology.above(name, RDFS + "subClassOf"))
        level_id = line["shapeID"]
        if BM + "Resource" not in above or not ID.fullmatch(level_id):
            raise line.fault(
                "a level needs an id in lower case, and a class under bm:Resource as its propertyID",
                "层次须有小写的标识，且 propertyID 须为 bm:Resource 的子类",
            )
        spellings = _spellings(line)
        if line["xmlName"]:
            spellings = (line["xmlName"], *spellings)
        return Level(
            id=level_id,
            name=_name(line, level_id),
            iri=f"{PROFILE}{self._id}#{level_id}",
            classes=classes,
            rank=len(self._levels),
            is_segment=BM + "Segment" in above,
            is_collection=BM + "Collection" in above,
            nests="nests" in line.rules,
            xml_name=line["xmlName"],
            spellings=spellings,
        )

    def _constraint(self, line: TapLine) -> tuple[str, str]:
        """The vocabulary and the list: from `role`, `role:gyt`, or the prefixed name of a user's own scheme."""
        written = line["valueConstraint"]
        name, _, standard = written.partition(":")
        vocabulary = term_list = ""
        if standard and name in self._prefixes:
            vocabulary = term_list = self._iri(line, written)
        else:
            if name:
                vocabulary = VOCAB + name
            if standard:
                term_list = f"{VOCAB}{name}/list-{standard}"
        named = term_list or vocabulary
        exists = SKOS + "ConceptScheme" in self._ontology.values(named, RDF + "type")
        if named and not exists and line["valueKind"] != Kind.HEADING:
            raise line.fault(f"there is no vocabulary {written!r}", f"没有词表 {written!r}")
        return vocabulary, term_list

    def _levels_of(self, line: TapLine) -> tuple[str, ...]:
        if line["shapeID"] == "none":
            return ()
        return tuple(line["shapeID"].split() or [level.id for level in self._levels])

    def _check_cells(self, line: TapLine, kind: str, path: Sequence[str]) -> None:
        declared = all(step in self._ontology.about for step in path)
        needs_property = kind != Kind.SECTION
        sound = {
            "clause": bool(_CLAUSE.fullmatch(line["clause"])),
            "propertyLabel": bool(line["propertyLabel"]),
            "valueKind": kind in KINDS,
            "shapeID": set(self._levels_of(line)) <= {level.id for level in self._levels},
            "obligation": line["obligation"].upper() in ("M", "A", "O", ""),
            "repeatable": line["repeatable"].lower() in TRUTH,
            "visibility": line["visibility"] in ("", "public", "internal"),
            "propertyID": declared and len(path) <= 2 and bool(path) == needs_property,
            "rules": parse_rules(line.rules) is not None,
        }
        for column, is_sound in sound.items():
            if not is_sound:
                raise line.fault(
                    f"{column} can't be {line[column]!r}; see docs/profiles.md",
                    f"{column} 列不能为 {line[column]!r}，参见 docs/profiles.md",
                )

    def _element(self, line: TapLine, path: Sequence[str]) -> Element:
        unstated_kind = Kind.TEXT if path else Kind.SECTION
        kind = line["valueKind"] or unstated_kind
        self._check_cells(line, kind, path)
        vocabulary, term_list = self._constraint(line)
        return Element(
            key=line["clause"],
            clause=line["cites"] or line["clause"],
            label=line["propertyLabel"],
            english=line["englishLabel"],
            property=path[-1] if path else "",
            kind=KINDS[kind],
            obligation=line["obligation"].upper() or "O",
            repeatable=TRUTH[line["repeatable"].lower()],
            levels=self._levels_of(line),
            rules=parse_rules(line.rules) or ElementRules(),
            vocabulary=vocabulary,
            term_list=term_list,
            xml_name=line["xmlName"],
            spellings=_spellings(line),
            internal=line["visibility"] == "internal",
            note=line["note"],
        )

    def _attach(self, element: Element, parent: Element | None) -> None:
        if parent:
            element.parent = parent
            element.internal = element.internal or parent.internal
            element.group = parent if parent.kind is Kind.GROUP else parent.group
            parent.children.append(element)
        self._elements[element.key] = element

    def _group_through(self, iri: str, member: Element, parent: Element | None) -> Element:
        """The group that a path `a/b` implies. Members with the same `a` share it, if it is at all their levels."""
        for group in self._elements.values():
            if group.implied and group.property == iri and set(member.levels) <= set(group.levels):
                return group
        group = _implied_group(member, iri)
        self._attach(group, parent)
        return group

    def _add_element(self, line: TapLine) -> None:
        path = [self._iri(line, step) for step in line["propertyID"].split("/") if step]
        element = self._element(line, path)
        parent = self._elements.get(element.key.rpartition(".")[0])
        if len(path) == 2:
            parent = self._group_through(path[0], element, parent)
            element.repeatable = element.rules.several  # the table's `repeatable` has gone to the group
        if element.key in self._elements:
            raise line.fault(f"clause {element.key} is used twice", f"条款号 {element.key} 重复")
        self._attach(element, parent)
        if element.group and not element.holds_values:
            raise line.fault("a group can hold values only, not further groups", "修饰词组内不能再嵌套组")

    def _check_named_clauses(self, line: TapLine) -> None:
        element = self._elements[line["clause"]]
        for clause in element.rules.named_clauses:
            other = self._elements.get(clause)
            if other is None or other.group is not element.group:
                raise line.fault(
                    f"no element beside this one has clause {clause}", f"同组中没有条款号为 {clause} 的著录项"
                )
