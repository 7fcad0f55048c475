"""Single values into the converted record: which route each takes, and whether there is room for it."""

from collections.abc import Sequence

from bianmu.crosswalk.fates import Reason, Status
from bianmu.crosswalk.ledger import Ledger
from bianmu.crosswalk.routes import Crosswalk, Route
from bianmu.crosswalk.ways import Relation, Way
from bianmu.crosswalk.wording import Worded, worded
from bianmu.model.profile import Element
from bianmu.model.record import Location, Value, WrittenRecord
from bianmu.values.reading import Reading

SEPARATOR = "；"  # in the report, between the values that one value became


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

    def open_routes(self, reading: Reading, beside: Sequence[Reading]) -> list[Route]:
        """Those that this value can take, given the values that decide a split."""
        routes = self._all_routes(reading)
        return [route for route in routes if route.usable and self.walk.splits.admits(route.side, beside)]

    def carrying_routes(self, reading: Reading, beside: Sequence[Reading]) -> list[Route]:
        """A computed time isn't carried, but worked out once all the others have been."""
        return [route for route in self.open_routes(reading, beside) if route.step.way is not Way.COMPUTE]

    def is_inexact(self, reading: Reading) -> bool:
        if reading.parts:
            return False
        routes = self._all_routes(reading)
        return bool(routes) and routes[0].relation is not Relation.EXACT

    def why_no_route(self, reading: Reading) -> Reason:
        routes = self._all_routes(reading)
        if any(route.usable for route in routes):
            return Reason.NO_SIDE
        if routes:
            return Reason.NARROWER
        return Reason.INTERNAL if reading.element.internal else Reason.NO_ELEMENT

    # Placing a value

    def has_room(self, values: Sequence[Value], element: Element) -> bool:
        return self.walk.is_identity or element.repeatable or _index_of(element, values) is None

    def place(self, reading: Reading, route: Route, into: list[Value], implied_scheme: str = "") -> None:
        element = route.target
        words = worded(self.walk, reading, element, self._rate)
        if words is None:
            self.ledger.lose(reading, Reason.NO_FIT)
            return
        scheme = words.scheme or implied_scheme
        fresh = [Value(element.key, text, reading.value.location, scheme) for text in words.texts]
        if not self.walk.is_identity:
            fresh = [value for value in fresh if not _is_among(value, into)]
        if fresh and not self.has_room(into, element):
            self.ledger.lose(reading, Reason.FULL)
            return
        into += fresh
        reason = self._what_changed(words, route)
        status = Status.KEPT if reason in (Reason.NONE, Reason.UNLISTED) else Status.BROADENED
        self.ledger.note(reading, status, reason, element, SEPARATOR.join(words.texts))

    def _what_changed(self, words: Worded, route: Route) -> Reason:
        reason = words.reason
        if reason is Reason.SCHEME and route.target.group and self.walk.splits.choosing_concepts(route.side):
            reason = Reason.NONE  # the group says it
        if reason is Reason.NONE and route.relation is Relation.BROADER:
            return Reason.BROADER
        return reason

    def add_implied(self, side: str, group: Element, parts: list[Value]) -> None:
        """Say on a broader group what the source's narrower element implied."""
        for member, labels in self.walk.splits.implied_terms(side, group, self.walk.target):
            if self.has_room(parts, member):
                for label in labels:
                    parts.insert(0, self.ledger.add(member, label, Reason.IMPLIED))

    # A value that is in no group

    def carry_value(self, reading: Reading) -> None:
        routes = self.carrying_routes(reading, [reading])
        if not routes:
            self.ledger.lose(reading, self.why_no_route(reading))
        elif group := routes[0].target.group:
            self._place_in_group(reading, routes[0], group)
        else:
            self.place(reading, routes[0], self.target.values)

    def _place_in_group(self, reading: Reading, route: Route, group: Element) -> None:
        """A start and a duration share one group. A value that went by a split gets one of its own."""
        values = self.target.values
        shared = None if route.side else _index_of(group, values)
        parts = [] if shared is None else list(values[shared].parts)
        self.place(reading, route, parts)
        if shared is not None:
            values[shared] = values[shared]._replace(parts=parts)
        elif parts:
            self.add_implied(route.side, group, parts)
            values.append(Value(group.key, "", line_of(reading), parts=parts))
