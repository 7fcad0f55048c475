"""A group into the converted record: as a group, as one joined text, or as plain values."""

import re
from collections.abc import Sequence

from bianmu.crosswalk.classes import explain_class_names, name_class, number_by_name
from bianmu.crosswalk.fates import Reason, Status
from bianmu.crosswalk.ledger import main_first, standing_alone
from bianmu.crosswalk.notes import add_line, labelled
from bianmu.crosswalk.placing import SEPARATOR, Placer, line_of
from bianmu.crosswalk.routes import Route
from bianmu.crosswalk.ways import Relation, Way
from bianmu.model.namespaces import BM
from bianmu.model.profile import Element
from bianmu.model.record import Value
from bianmu.values.joining import joined
from bianmu.values.reading import Reading, parse


def _with_only(one: Reading, members: Sequence[Reading]) -> list[Reading]:
    """The members, without the other values of that one's element."""
    return [member for member in members if member is one or member.element is not one.element]


class GroupCarrier:
    """Carries groups into the record that a placer is filling."""

    def __init__(self, placer: Placer) -> None:
        self._placer = placer
        self._walk = placer.walk
        self._target = placer.target
        self._ledger = placer.ledger

    def carry(self, group: Element, members: list[Reading]) -> None:
        """Each member must have a datum, and each gets a fate."""
        found_number = number_by_name(self._walk, group, members)
        if found_number:
            members = [*members, self._ledger.make(found_number)]
        for copy in self._copies(members):
            if home := self._home(copy):
                self._carry_copy(group, copy, home)
            else:
                self._placer.add_presence(group, None, [])
            for member in copy:
                self._ledger.lose(member, self._placer.why_no_route(member))
        explain_class_names(self._walk, members, self._ledger)
        if found_number and (fate := self._ledger.fate(found_number)) and fate.target:
            self._ledger.add(fate.target, fate.text, Reason.BY_NAME)

    def _copies(self, members: list[Reading]) -> list[list[Reading]]:
        """One name with two roles becomes two credits where a credit takes one."""
        if self._walk.is_identity:
            return [members]
        for element in dict.fromkeys(member.element for member in members):
            several = [member for member in members if member.element is element]
            if not element.rules.several or len(several) == 1:
                continue
            routes = self._placer.open_routes(several[0], members)
            if routes and not routes[0].target.repeatable:
                return [_with_only(one, members) for one in several]
        return [members]

    def _home(self, members: Sequence[Reading]) -> Route | None:
        """The best route of the first member that has any. It decides where the whole group goes."""
        for member in members:
            if routes := self._placer.open_routes(member, members):
                return routes[0]
        return None

    def _carry_copy(self, group: Element, members: Sequence[Reading], home: Route) -> None:
        goal = home.target.group
        # Several spans don't fit in one start and duration, and the second must not mix with the first.
        if not self._placer.has_room(self._target.values, goal or home.target):
            for member in members:
                self._ledger.lose(member, Reason.FULL)
            return
        parts = self._carry_members(group, members, goal)
        if goal is None or not parts:
            return
        if home.outer.way in (Way.ABOVE, Way.MERGE):
            self._placer.add_implied(group.property, goal, parts)
        if home.outer.way.relation is Relation.BROADER and not self._still_shows_its_kind(group, members, goal):
            self._report_broader_group(members)
        for decider in self._walk.splits.deciders(home.side, members):
            self._ledger.note(decider, Status.DERIVED, Reason.CHOOSES, goal)
        if not self._walk.is_identity:
            self._placer.add_presence(group, goal, parts)
            name_class(self._walk, members, goal, parts, self._ledger)
            self._note_within(members, goal, parts)
            order = [member.key for member in goal.children]
            parts.sort(key=lambda part: order.index(part.key))
        self._target.values.append(Value(goal.key, "", line_of(members[0]), parts=parts))

    def _still_shows_its_kind(self, group: Element, members: Sequence[Reading], goal: Element) -> bool:
        """Whether the broader group would split back into this one, as a director's credit does into a creator's."""
        splits = self._walk.splits
        if any(term.labels for term in splits.implied_terms(group.property, goal, self._walk.target)):
            return True
        sides = self._walk.ontology.values(goal.property, BM + "splitsInto")
        return next((side for side in sides if splits.admits(side, members)), "") == group.property

    def _report_broader_group(self, members: Sequence[Reading]) -> None:
        fate = self._ledger.fate(main_first(members)[0])
        if fate and fate.status is Status.KEPT:
            fate.revise(Status.BROADENED, Reason.BROADER, fate.target, fate.text)

    def _carry_members(self, group: Element, members: Sequence[Reading], goal: Element | None) -> list[Value]:
        """The parts of the target's group. A member that the target keeps in no group goes onto the record."""
        parts: list[Value] = []
        to_join: dict[Element, list[Reading]] = {}
        routed = [(member, self._routes_to(goal, member, members)) for member in members]
        routed = [(member, routes) for member, routes in routed if routes]
        # The nearest element takes a value only if none that belongs there has filled it.
        for member, routes in sorted(routed, key=lambda pair: pair[1][0].step.way is Way.NEAREST):
            best = routes[0]
            if best.step.way is Way.JOIN:
                to_join.setdefault(best.target, []).append(member)
            elif best.step.way is Way.PARSE:
                parts += self._taken_apart(member, routes)
            elif best.target.group:
                self._placer.place(member, best, parts)
            else:
                self._placer.place(member, best, self._target.values, self._implied_scheme(group, members, best.target))
        for element, joining in to_join.items():
            parts.append(self._joined(element, joining))
        for member in members:
            self._put_in_brackets(member, members, parts)
        return parts

    def _routes_to(self, goal: Element | None, member: Reading, members: Sequence[Reading]) -> list[Route]:
        routes = self._placer.carrying_routes(member, members)
        given = {extra.property for extra in member.typed.extras}
        possible = [route for route in routes if route.step.way is not Way.PARSE or route.target.property in given]
        return [route for route in possible if route.target.group in (goal, None)]

    def _put_in_brackets(self, member: Reading, members: Sequence[Reading], parts: list[Value]) -> None:
        """As NLC video 4.2 writes a parallel name. Only if the target would still read the same name."""
        routes = [] if self._ledger.is_placed(member) else self._placer.open_routes(member, members)
        hosts = {route.target.key: route.target for route in routes if route.step.way is Way.BRACKET}
        for index, part in enumerate(parts):
            if part.key not in hosts:
                continue
            host = hosts[part.key]
            text = f"{part.text}（{member.typed.text}）"
            before = parse(self._walk.target, host, part.text)
            if not before.extras and parse(self._walk.target, host, text).datum == before.datum:
                parts[index] = part._replace(text=text)
                self._ledger.reword(members, host, text)
                self._ledger.note(member, Status.JOINED, Reason.BRACKETED, host, text)

    def _note_within(self, members: Sequence[Reading], goal: Element, parts: list[Value]) -> None:
        """A member with no element goes into its group's own note, if that is where the ontology puts it."""
        for member in members:
            if self._ledger.is_placed(member):
                continue
            notes = self._walk.notes(member.element, self._target.level.id)
            line = labelled(member.element, standing_alone(member))
            if notes and notes[0].group is goal and add_line(parts, notes[0], line):
                fate = self._ledger.fate(member)
                reason = fate.reason if fate else self._placer.why_no_route(member)
                self._ledger.note(member, Status.NOTED, reason, notes[0], line)

    def _implied_scheme(self, group: Element, members: Sequence[Reading], target: Element) -> str:
        scheme = self._walk.splits.implied_scheme(group, members, target)
        if scheme is None:
            return ""
        for decider in scheme.deciders:
            self._ledger.note(decider, Status.DERIVED, Reason.CHOOSES, target, scheme.name)
        return scheme.name

    def _joined(self, element: Element, members: Sequence[Reading]) -> Value:
        text = joined(self._walk.ontology, element.property, members)
        for member in members:
            self._ledger.note(member, Status.JOINED, Reason.JOIN, element, text)
        return Value(element.key, text, line_of(members[0]))

    def _taken_apart(self, member: Reading, routes: Sequence[Route]) -> list[Value]:
        """A value for each of the target's qualifiers that the member's text gives."""
        texts = {extra.property: extra.datum.text for extra in member.typed.extras}
        has_more = not set(re.findall(r"\d+", member.typed.text)) <= set(re.findall(r"\d+", " ".join(texts.values())))
        parts = []
        for route in routes:
            if route.step.way is Way.PARSE:
                parts.append(Value(route.target.key, texts[route.target.property], line_of(member)))
            elif has_more and route.target.property not in texts:  # as a day has, of which only the year is taken
                parts.append(Value(route.target.key, member.typed.text, line_of(member)))
        if parts:
            shown = SEPARATOR.join(part.text for part in parts)
            self._ledger.note(member, Status.DERIVED, Reason.PARSE, routes[0].target.group, shown)
        return parts
