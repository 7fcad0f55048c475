"""One record's values, carried along their routes."""

from collections.abc import Sequence
from typing import cast

from bianmu.crosswalk.account import Account, Entry
from bianmu.crosswalk.routes import Crosswalk, Route
from bianmu.crosswalk.wording import Worded, whole_seconds, worded
from bianmu.model.namespaces import BM, local_name
from bianmu.model.profile import Element
from bianmu.model.record import Value, WrittenRecord
from bianmu.values.reading import Reading, frame_rate, leaves, read_values
from bianmu.values.timecode import clock_text
from bianmu.values.timespan import spans


def lose_all(unit: WrittenRecord, account: Account) -> None:
    account.values += [Entry(unit, r.value, "lost", "no-level") for r in leaves(read_values(unit))]
    lose_unknown(unit, account)


def lose_unknown(unit: WrittenRecord, account: Account) -> None:
    account.values += [Entry(unit, Value(*unknown), "lost", "unknown") for unknown in unit.unknown]


class Transfer:
    def __init__(self, walk: Crosswalk, source: WrittenRecord, target: WrittenRecord, account: Account) -> None:
        self.walk, self.source, self.target, self.account = walk, source, target, account
        self.ontology = walk.ontology
        self._same = walk.source is walk.target
        self._rate = frame_rate(source)
        self._fates: dict[int, Entry] = {}

    def _note(
        self, reading: Reading, status: str, reason: str = "", target: Element | None = None, text: str = ""
    ) -> None:
        """A value that went into several copies of a group is accounted for once, by its best fate."""
        earlier = self._fates.get(id(reading))
        if earlier is None or (earlier.status == "lost" and status != "lost"):
            self._fates[id(reading)] = Entry(self.source, reading.value, status, reason, target, text)

    def _add(self, into: list[Value], element: Element, text: str, reason: str) -> None:
        into.append(Value(element.key, text))
        self.account.added.append(Entry(self.source, None, "derived", reason, element, text))

    def _deciders(self, side: str, readings: Sequence[Reading]) -> list[Reading] | None:
        """The values that send a value or group to this side of a split. None if they send it elsewhere."""
        wanted, by = self.walk.split_values(side), self.ontology.values(side, BM + "splitBy")
        found = [
            r
            for r in readings
            if (BM + "scheme" in by and r.typed.scheme in wanted)
            or (r.element.property in by and r.typed.datum and r.typed.datum.text in wanted)
        ]
        return found if found or not wanted else None

    def _routes(self, reading: Reading, beside: Sequence[Reading]) -> list[Route]:
        routes = self.walk.routes(reading.element, self.target.level.id)
        return [route for route in routes if route.usable and self._deciders(route.side, beside) is not None]

    def _lose(self, reading: Reading) -> None:
        routes = self.walk.routes(reading.element, self.target.level.id)
        reason = "no-side" if any(r.usable for r in routes) else "narrower" if routes else "no-element"
        self._note(reading, "lost", "internal" if reading.element.internal and not routes else reason)

    def _has_room(self, into: Sequence[Value], element: Element) -> bool:
        return self._same or element.repeatable or all(value.key != element.key for value in into)

    def _place(self, reading: Reading, route: Route, into: list[Value], scheme: str = "") -> None:
        element, value = route.target, reading.value
        words = worded(self.walk, reading, element, self._rate)
        if words is None:
            self._note(reading, "lost", "no-fit")
            return
        if words.reason == "scheme" and self.walk.split_values(route.side) and route.target.group:
            words = Worded(words.texts)  # the group says it
        fresh = [Value(element.key, text, value.location, words.scheme or scheme) for text in words.texts]
        if not self._same:
            fresh = [v for v in fresh if not any((v.key, v.text, v.scheme) == (w.key, w.text, w.scheme) for w in into)]
        if fresh and not self._has_room(into, element):
            self._note(reading, "lost", "full")
            return
        into += fresh
        reason = words.reason or ("broader" if route.relation == "broader" else "")
        self._note(
            reading, "kept" if reason in ("", "unlisted") else "broadened", reason, element, "；".join(words.texts)
        )

    def _implied(self, side: str, group: Element, parts: list[Value]) -> None:
        """Say on a broader group what the source's narrower element implied: which classification it is."""
        for member in group.children:
            if member.property in self.ontology.values(side, BM + "splitBy") and self._has_room(parts, member):
                listed = self.walk.target.vocabulary(member.vocabulary, member.term_list)
                for concept in self.ontology.values(side, BM + "splitValue"):
                    if concept in listed.concepts:
                        self._add(parts, member, listed.label(concept), "implied")
                        parts.insert(0, parts.pop())

    def _carry_value(self, reading: Reading) -> None:
        routes = [route for route in self._routes(reading, [reading]) if route.step.way != "compute"]
        if not routes:
            self._lose(reading)
        elif (group := routes[0].target.group) is None:
            self._place(reading, routes[0], self.target.values)
        else:
            shared = None if routes[0].side else next((v for v in self.target.values if v.key == group.key), None)
            parts = cast(list[Value], shared.parts) if shared else []
            self._place(reading, routes[0], parts)
            if parts and not shared:
                self._implied(routes[0].side, group, parts)
                self.target.values.append(Value(group.key, "", reading.value.location._replace(column=0), "", parts))

    def _implied_scheme(self, group: Element, members: Sequence[Reading], target: Element) -> str:
        """The encoding scheme that says, of a plain value, what its group's classification was."""
        allowed = target.rules.schemes
        for side in self.ontology.values(target.property, BM + "splitsInto"):
            deciders = self._deciders(side, members)
            for value in self.walk.split_values(side) if side == group.property or deciders else ():
                if (
                    local_name(value) in allowed
                    and "/encoding-scheme/" in value
                    and (label := self.ontology.label(value))
                ):
                    for decider in deciders or ():
                        self._note(decider, "derived", "chooses", target, label.en)
                    return label.en
        return ""

    def _join(self, element: Element, readings: Sequence[Reading], parts: list[Value]) -> None:
        order = self.ontology.items(element.property, BM + "joins")
        ranked = sorted(readings, key=lambda reading: order.index(reading.element.property))
        alone = len(ranked) == 1 and ranked[0].element.property == order[0]
        texts = [
            ("" if alone else self.ontology.value(r.element.property, BM + "joinPrefix")) + r.typed.text for r in ranked
        ]
        text = self.ontology.value(element.property, BM + "joinSeparator").join(texts)
        parts.append(Value(element.key, text, ranked[0].value.location._replace(column=0)))
        for reading in readings:
            self._note(reading, "joined", "join", element, text)

    def _parse(self, reading: Reading, routes: Sequence[Route], parts: list[Value]) -> None:
        extras = {iri: term.text for iri, term in reading.typed.extras}
        found = [
            Value(r.target.key, extras[r.target.property], reading.value.location._replace(column=0))
            for r in routes
            if r.target.property in extras
        ]
        parts += found
        if found:
            self._note(reading, "derived", "parse", routes[0].target.group, "；".join(value.text for value in found))

    def _carry_group(self, group: Element, members: Sequence[Reading]) -> None:
        routed = [(reading, self._routes(reading, members)) for reading in members]
        home = next((routes[0] for _, routes in routed if routes), None)
        goal = home.target.group if home else None
        parts: list[Value] = []
        joined: dict[Element, list[Reading]] = {}
        # Several spans don't fit in one start and duration, and the second must not mix with the first.
        full = not self._has_room(self.target.values, goal or home.target) if home else False
        for reading, routes in routed:
            routes = [route for route in routes if route.target.group in (goal, None) and route.step.way != "compute"]
            if not routes:
                continue
            if full:
                self._note(reading, "lost", "full")
            elif routes[0].step.way == "join":
                joined.setdefault(routes[0].target, []).append(reading)
            elif routes[0].step.way == "parse":
                self._parse(reading, routes, parts)
            elif routes[0].target.group:
                self._place(reading, routes[0], parts)
            else:
                self._place(
                    reading, routes[0], self.target.values, self._implied_scheme(group, members, routes[0].target)
                )
        for element, readings in joined.items():
            self._join(element, readings, parts)
        if goal and home and parts:
            if home.outer.way in ("above", "merge"):
                self._implied(group.property, goal, parts)
            for decider in self._deciders(home.side, members) or ():
                self._note(decider, "derived", "chooses", goal)
            self.target.values.append(Value(goal.key, "", members[0].value.location._replace(column=0), "", parts))
        for reading in members:
            self._lose(reading)

    def _copies(self, members: list[Reading]) -> list[list[Reading]]:
        """One name with two roles becomes two credits where a credit takes one."""
        for element in dict.fromkeys(reading.element for reading in members if reading.element.rules.several):
            own = [reading for reading in members if reading.element is element]
            routes = self._routes(own[0], members)
            if len(own) > 1 and routes and not routes[0].target.repeatable and not self._same:
                return [[r for r in members if r.element is not element or r is one] for one in own]
        return [members]

    def _complete_times(self, readings: Sequence[Reading]) -> None:
        """Give the target whichever of end and duration it has an element for and the source left unsaid."""
        span = next(iter(spans(readings)), None)
        if span is None or span.start is None or span.end is None or span.duration is None or self._same:
            return
        for element in self.walk.target.at(self.target.level.id):
            said = self.ontology.about.get(element.property, {})
            seconds = span.end if BM + "sumOf" in said else span.duration if BM + "differenceOf" in said else None
            in_source = any(e.property == element.property for e in self.walk.source.at(self.source.level.id))
            unsaid = all(value.key != element.key for value in self.target.values)
            if seconds is not None and unsaid and not element.group and (not in_source or BM + "differenceOf" in said):
                text = whole_seconds(seconds) if element.kind == "clock" else clock_text(seconds)
                self._add(self.target.values, element, text, "times")
        for reading in readings:
            fate = self._fates.get(id(reading))
            is_end = reading.typed.seconds == span.end and self.ontology.values(reading.element.property, BM + "sumOf")
            if fate and fate.status == "lost" and is_end and abs(span.start + span.duration - span.end) < 0.002:
                fate.status, fate.reason = "derived", "times"

    def run(self) -> None:
        readings = read_values(self.source)
        for reading in leaves(readings):
            if reading.typed.datum is None:
                self._note(reading, "lost", "no-value")

        def indirect(reading: Reading) -> bool:
            """Where several elements lead to one that is single, the exact one gets it."""
            routes = self.walk.routes((reading.parts[0] if reading.parts else reading).element, self.target.level.id)
            return bool(routes) and not reading.parts and routes[0].relation != "exact"

        for reading in sorted(readings, key=indirect):
            if members := [part for part in reading.parts if part.typed.datum]:
                for copy in self._copies(members):
                    self._carry_group(reading.element, copy)
            elif reading.typed.datum:
                self._carry_value(reading)
        self._complete_times(readings)
        order = {key: place for place, key in enumerate(self.walk.target.elements)}
        self.target.values.sort(key=lambda value: order[value.key])
        self.account.values += [self._fates[id(reading)] for reading in leaves(readings)]
        lose_unknown(self.source, self.account)
