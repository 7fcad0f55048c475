"""Single values into the converted record: which route each takes, and whether there is room for it."""

from collections.abc import Sequence

from bianmu.crosswalk.fates import Reason, Status
from bianmu.crosswalk.ledger import Ledger
from bianmu.crosswalk.routes import Crosswalk, Route
from bianmu.crosswalk.ways import Relation, Way
from bianmu.crosswalk.wording import Worded, worded
from bianmu.model.namespaces import BM, SKOS
from bianmu.model.profile import Element
from bianmu.model.record import Location, Value, WrittenRecord
from bianmu.values.reading import Reading
from bianmu.values.typed import Form, Implied

SEPARATOR = "；"  # in the report, between the values that one value became
_ADDED_LATER = (Way.COMPUTE, Way.BRACKET)
_STATUSES = {Reason.NONE: Status.KEPT, Reason.UNLISTED: Status.UNLISTED}  # for any other reason it is broadened


def line_of(reading: Reading) -> Location:
    """For a value that is made from others, and so has no cell of its own."""
    return Location(reading.value.location.line)


def _index_of(element: Element, values: Sequence[Value]) -> int | None:
    for index, value in enumerate(values):
        if value.key == element.key:
            return index
    return None


def _is_among(value: Value, others: Sequence[Value]) -> bool:
    return any(other.key == value.key and other.text == value.text and other.scheme == value.scheme for other in others)


class Placer:
    """Puts values into one converted record, and notes the fate of each."""

    def __init__(self, walk: Crosswalk, target: WrittenRecord, ledger: Ledger, rate: float | None) -> None:
        self.walk = walk
        self.target = target
        self.ledger = ledger
        self._rate = rate  # the source's frames a second

    # Choosing a route

    def _all_routes(self, reading: Reading) -> list[Route]:
        return self.walk.routes(reading.element, self.target.level.id)

    def _fits_term(self, reading: Reading, route: Route) -> bool:
        """A narrower element takes a term that it knows, and the nearest one no term of another vocabulary."""
        datum, target = reading.typed.datum, route.target
        if route.step.way is Way.BY_TERM:
            return bool(self.walk.target.vocabulary(target.vocabulary, target.term_list).find(reading.typed.text))
        if route.step.way is Way.NEAREST and datum and datum.form is Form.CONCEPT:
            return reading.element.vocabulary == target.vocabulary
        return True

    def open_routes(self, reading: Reading, beside: Sequence[Reading]) -> list[Route]:
        """Those that this value can take, given the values that decide a split. Only one side of a split is open."""
        routes = self._all_routes(reading)
        if len(routes) == 1 and routes[0].step.way is Way.SAME and routes[0].outer.way is Way.SAME:
            return routes  # as for most values
        usable = [route for route in routes if route.usable and self._fits_term(reading, route)]
        admitted = [route for route in usable if self.walk.splits.admits(route.side, beside)]
        chosen = next((route.side for route in admitted if route.side), "")
        return [route for route in admitted if route.side in ("", chosen)]

    def carrying_routes(self, reading: Reading, beside: Sequence[Reading]) -> list[Route]:
        """A computed time and a name in brackets aren't carried, but added once all the others have been."""
        return [route for route in self.open_routes(reading, beside) if route.step.way not in _ADDED_LATER]

    def is_inexact(self, reading: Reading) -> bool:
        if reading.parts:
            return False
        routes = self._all_routes(reading)
        return bool(routes) and routes[0].relation is not Relation.EXACT

    def why_no_route(self, reading: Reading) -> Reason:
        routes = self._all_routes(reading)
        if any(route.side for route in routes):
            return Reason.NO_SIDE
        if any(route.relation is Relation.NARROWER for route in routes):
            return Reason.NARROWER
        return Reason.INTERNAL if reading.element.internal else Reason.NO_ELEMENT

    # Placing a value

    def has_room(self, values: Sequence[Value], element: Element) -> bool:
        return self.walk.is_identity or element.repeatable or _index_of(element, values) is None

    def place(self, reading: Reading, route: Route, into: list[Value], implied_scheme: str = "") -> bool:
        """False, with the value noted as lost, if the element can't take it."""
        element = route.target
        words = worded(self.walk, reading, element, self._rate)
        if words is None:
            self.ledger.lose(reading, Reason.NO_FIT)
            return False
        scheme = words.scheme or implied_scheme
        fresh = [Value(element.key, text, reading.value.location, scheme) for text in words.texts]
        if not self.walk.is_identity:
            fresh = [value for value in fresh if not _is_among(value, into)]
        if fresh and not self.has_room(into, element):
            self.ledger.lose(reading, Reason.FULL)
            return False
        into += fresh
        if words.implied and element.group:
            self._add_taken_out(words.implied, element.group, into)
        reason = self._what_changed(words, route)
        self.ledger.note(reading, _STATUSES.get(reason, Status.BROADENED), reason, element, SEPARATOR.join(words.texts))
        return True

    def _add_taken_out(self, implied: Sequence[Implied], group: Element, parts: list[Value]) -> None:
        """Such as the parallel name in 丹尼·保尔（Danny Boyle）."""
        members = {member.property: member for member in group.children}
        for iri, text in implied:
            parts.append(self.ledger.add(members[iri], text, Reason.PARSE))

    def _what_changed(self, words: Worded, route: Route) -> Reason:
        """Of the value itself. What its group loses is put down to the group's main value alone."""
        reason = words.reason
        if reason is Reason.SCHEME and self.walk.splits.choosing_concepts(route.side):
            reason = Reason.NONE  # the element or its group says it
        if reason is not Reason.NONE:
            return reason
        if route.step.way is Way.NEAREST:
            return Reason.NEAREST
        return Reason.BROADER if route.step.way.relation is Relation.BROADER else Reason.NONE

    def add_implied(self, side: str, group: Element, parts: list[Value]) -> None:
        """Say on a broader group what the source's narrower element implied."""
        for member, labels in self.walk.splits.implied_terms(side, group, self.walk.target):
            if self.has_room(parts, member):
                for label in labels:
                    parts.insert(0, self.ledger.add(member, label, Reason.IMPLIED))

    def add_presence(self, group: Element, goal: Element | None, parts: list[Value]) -> None:
        """Say what a group that the target lacks implied by being there, as a producing body does its role."""
        ontology = self.walk.ontology
        implied = ontology.value(group.property, BM + "implies")
        elements = self.walk.target.at(self.target.level.id) if implied and not group.internal else []
        if any(element.property == group.property for element in elements):
            return
        for element in elements:
            into = parts if element.group else self.target.values
            if element.property == implied and element.group is goal and _index_of(element, into) is None:
                text = ontology.value(group.property, BM + "impliedText")
                into.append(self.ledger.add(element, text, Reason.IMPLIED))

    # A value that is in no group

    def _is_said_by_level(self, reading: Reading) -> bool:
        """As 视频资源 is, of a television programme."""
        datum = reading.typed.datum
        matches = self.walk.ontology.values(datum.text, SKOS + "closeMatch") if datum else []
        return not set(matches).isdisjoint(self.target.level.classes)

    def _needs_its_label(self, reading: Reading, route: Route) -> bool:
        """As an attachment does among other notes. So may any element of a user's own, such as a banned area."""
        ours, theirs = reading.element.property, route.target.property
        if route.step.way is not Way.ABOVE or not self.walk.is_note(theirs):
            return False
        return not ours.startswith(BM) or theirs in self.walk.ontology.values(ours, BM + "notedIn")

    def carry_value(self, reading: Reading) -> None:
        """By the first route whose element has room."""
        routes = self.carrying_routes(reading, [reading])
        if not routes and self._is_said_by_level(reading):
            self.ledger.note(reading, Status.DERIVED, Reason.BY_LEVEL, None)
        for route in routes:
            if self._needs_its_label(reading, route):
                break
            if group := route.target.group:
                is_placed = self._place_in_group(reading, route, group)
            else:
                is_placed = self.place(reading, route, self.target.values)
            if is_placed:
                return
        self.ledger.lose(reading, self.why_no_route(reading))

    def _place_in_group(self, reading: Reading, route: Route, group: Element) -> bool:
        values = self.target.values
        shared = _index_of(group, values) if route.shares_a_group else None
        if shared is None and not self.has_room(values, group):
            self.ledger.lose(reading, Reason.FULL)
            return False
        parts = [] if shared is None else list(values[shared].parts)
        if not self.place(reading, route, parts):
            return False
        if shared is not None:
            values[shared] = values[shared]._replace(parts=parts)
        else:
            self.add_implied(route.side, group, parts)
            values.append(Value(group.key, "", line_of(reading), parts=parts))
        return True
