"""The decisions in force, ready to be applied. A record stays as written: they change only what is published of it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from bianmu.linking.bearers import Bearer, Bearers
from bianmu.model.decisions import SAME, Authority, Clash, Decision, Matter
from bianmu.model.profiles import shipped_ontology
from bianmu.values.areas.area import find_area
from bianmu.values.areas.paths import placed
from bianmu.values.reading import Reading
from bianmu.values.typed import Datum, Form

SlugPair = tuple[str, str]  # sorted
Key = TypeVar("Key")


def differing(before: Mapping[Key, object], after: Mapping[Key, object]) -> set[Key]:
    """Return the keys of the decisions that have been made, changed or taken back."""
    return {key for key in before.keys() | after.keys() if before.get(key) != after.get(key)}


class Applied(NamedTuple):
    readings: Sequence[Reading]
    bearers: list[Bearer]  # this and the next are gathered as each value is met
    words: list[str]  # the names of those, and of concepts, which the record is to be found by

    @property
    def changes_anything(self) -> bool:
        return bool(self.words)


def _with_those_above(slug: str) -> Iterator[str]:
    while slug:
        yield slug
        slug, _, _ = slug.rpartition("/")


@dataclass(frozen=True)
class Decided:
    bearers: dict[str, Bearer] = field(default_factory=dict)  # by name
    splits: dict[str, dict[str, Bearer]] = field(default_factory=dict)  # by name, and then by record
    terms: dict[Datum, str] = field(default_factory=dict)  # the concept that each is
    places: dict[str, str] = field(default_factory=dict)  # the area that each lies in, or nothing
    works: dict[SlugPair, bool] = field(default_factory=dict)  # whether they are one
    relations: dict[tuple[str, str], str] = field(default_factory=dict)  # by record and text: the target, or nothing
    clashes: list[Clash] = field(default_factory=list, compare=False)

    def area_of(self, place: str) -> str:
        """Its code, or nothing."""
        if place in self.places:
            return self.places[place] if find_area(self.places[place]) else ""
        return placed(place).code

    def bearer_of(self, name: str, slug: str = "") -> Bearer | None:
        """A split holds for a record's segments too."""
        if by_record := self.splits.get(name):
            for own in _with_those_above(slug):
                if own in by_record:
                    return by_record[own]
        return self.bearers.get(name)

    def datum_of(self, written: Datum, slug: str = "") -> Datum:
        if written.form is Form.AGENT and (bearer := self.bearer_of(written.text, slug)):
            return bearer.datum
        if concept := self.terms.get(written):
            return Datum(Form.CONCEPT, concept)
        return written

    def _value(self, reading: Reading, slug: str, applied: Applied) -> Reading:
        typed = reading.typed
        if typed.datum is None or reading.element.internal:
            return reading
        if typed.datum.form is Form.AGENT and (bearer := self.bearer_of(typed.datum.text, slug)):
            applied.bearers.append(bearer)
            applied.words.extend((bearer.label, *bearer.variants))
            wording = typed.wording or (typed.text if typed.datum.text != bearer.label else "")
            return reading._replace(typed=replace(typed, datum=bearer.datum, wording=wording))
        if concept := self.terms.get(typed.datum):
            label = shipped_ontology().label(concept)
            applied.words.append(label.zh if label else "")
            return reading._replace(typed=replace(typed, datum=Datum(Form.CONCEPT, concept), keeps_wording=True))
        return reading

    def applied(self, readings: Sequence[Reading], slug: str = "") -> Applied:
        """With no slug, a split name stays as it is."""
        applied = Applied(readings, [], [])
        if not (self.bearers or self.splits or self.terms):
            return applied
        decided = []
        for reading in readings:
            if reading.parts:
                decided.append(reading._replace(parts=[self._value(part, slug, applied) for part in reading.parts]))
            else:
                decided.append(self._value(reading, slug, applied))
        return applied._replace(readings=decided)


def prevailing(decisions: Iterable[Decision]) -> list[Decision]:
    """The first answer to each question. A name's description is completed by the later ones."""
    by_question: dict[tuple[str, ...], Decision] = {}
    for decision in decisions:
        first = by_question.setdefault(decision.question, decision)
        if first is not decision and decision.matter == Matter.AUTHORITY:
            completed = Authority.of(first).completed_by(Authority.of(decision))
            by_question[decision.question] = first._replace(answer=completed.encoded())
    return list(by_question.values())


def decide(decisions: Iterable[Decision], slug_now: Callable[[str], str] = str) -> Decided:
    """The one that prevails comes first. `slug_now` follows a record that has a new IRI."""
    answers = prevailing(decisions)
    bearers = Bearers(answers, slug_now)
    decided = Decided(bearers.by_name, dict(bearers.splits), clashes=list(dict.fromkeys(bearers.clashes)))
    for matter, subject, other, answer, *_ in reversed(answers):
        if matter == Matter.TERM and answer:
            decided.terms[Datum(Form.TERM, subject, other)] = answer
        elif matter == Matter.PLACE:
            decided.places[subject] = answer
        elif matter == Matter.WORKS:
            first, second = sorted((slug_now(subject), slug_now(other)))
            decided.works[first, second] = answer == SAME
        elif matter == Matter.RELATION:
            decided.relations[slug_now(subject), other] = answer and slug_now(answer)
    return decided
