"""A group into the converted record: as a group, as one joined text, or as plain values."""

from collections.abc import Sequence

from bianmu.crosswalk.fates import Reason, Status
from bianmu.crosswalk.placing import SEPARATOR, Placer, line_of
from bianmu.crosswalk.routes import Route
from bianmu.crosswalk.ways import Way
from bianmu.model.namespaces import BM
from bianmu.model.profile import Element
from bianmu.model.record import Value
from bianmu.values.reading import Reading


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
        for copy in self._copies(members):
            if home := self._home(copy):
                self._carry_copy(group, copy, home)
            for member in copy:
                self._ledger.lose(member, self._placer.why_no_route(member))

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
        parts = self._carry_members(group, members, home)
        goal = home.target.group
        if goal is None or not parts:
            return
        if home.outer.way in (Way.ABOVE, Way.MERGE):
            self._placer.add_implied(group.property, goal, parts)
        for decider in self._walk.splits.deciders(home.side, members):
            self._ledger.note(decider, Status.DERIVED, Reason.CHOOSES, goal)
        self._target.values.append(Value(goal.key, "", line_of(members[0]), parts=parts))

    def _carry_members(self, group: Element, members: Sequence[Reading], home: Route) -> list[Value]:
        """The parts of the target's group. A member that the target keeps in no group goes onto the record."""
        goal = home.target.group
        # Several spans don't fit in one start and duration, and the second must not mix with the first.
        has_room = self._placer.has_room(self._target.values, goal or home.target)
        parts: list[Value] = []
        to_join: dict[Element, list[Reading]] = {}
        for member in members:
            routes = [
                route for route in self._placer.carrying_routes(member, members) if route.target.group in (goal, None)
            ]
            if not routes:
                continue
            best = routes[0]
            if not has_room:
                self._ledger.lose(member, Reason.FULL)
            elif best.step.way is Way.JOIN:
                to_join.setdefault(best.target, []).append(member)
            elif best.step.way is Way.PARSE:
                parts += self._taken_apart(member, routes)
            elif best.target.group:
                self._placer.place(member, best, parts)
            else:
                self._placer.place(member, best, self._target.values, self._implied_scheme(group, members, best.target))
        for element, joining in to_join.items():
            parts.append(self._joined(element, joining))
        return parts

    def _implied_scheme(self, group: Element, members: Sequence[Reading], target: Element) -> str:
        scheme = self._walk.splits.implied_scheme(group, members, target)
        if scheme is None:
            return ""
        for decider in scheme.deciders:
            self._ledger.note(decider, Status.DERIVED, Reason.CHOOSES, target, scheme.name)
        return scheme.name

    def _joined(self, element: Element, members: Sequence[Reading]) -> Value:
        """One text for several members, in the order and with the punctuation that the ontology gives."""
        ontology = self._walk.ontology
        order = ontology.items(element.property, BM + "joins")
        ranked = sorted(members, key=lambda member: order.index(member.element.property))
        first = ranked[0]
        if len(ranked) == 1 and first.element.property == order[0]:
            text = first.typed.text  # alone, the main member needs no prefix
        else:
            texts = [
                ontology.value(member.element.property, BM + "joinPrefix") + member.typed.text for member in ranked
            ]
            text = ontology.value(element.property, BM + "joinSeparator").join(texts)
        for member in members:
            self._ledger.note(member, Status.JOINED, Reason.JOIN, element, text)
        return Value(element.key, text, line_of(first))

    def _taken_apart(self, member: Reading, routes: Sequence[Route]) -> list[Value]:
        """A value for each of the target's qualifiers that the member's text gives."""
        texts = {extra.property: extra.datum.text for extra in member.typed.extras}
        parts = []
        for route in routes:
            if route.target.property in texts:
                parts.append(Value(route.target.key, texts[route.target.property], line_of(member)))
        if parts:
            shown = SEPARATOR.join(part.text for part in parts)
            self._ledger.note(member, Status.DERIVED, Reason.PARSE, routes[0].target.group, shown)
        return parts
