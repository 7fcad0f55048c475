"""What a person has settled in a review file."""

import json
from enum import StrEnum
from typing import NamedTuple

from bianmu.model.text import Text

SAME = "same"
DIFFERENT = "different"
ALL_SAME = "all_same"  # the same, and so are the other pairs that the same load doubted for the same differences
WIKIDATA = "http://www.wikidata.org/entity/"


class Matter(StrEnum):
    """What a decision is about, and so what its subject, its other and its answer are. Catalogues store the values."""

    NAMES = "names"  # the name to keep; another name; SAME or DIFFERENT
    WORKS = "works"  # a record's slug; another's; SAME or DIFFERENT
    RECORDS = "records"  # an earlier record's slug; a new one's; SAME, ALL_SAME or DIFFERENT
    RELATION = "relation"  # a record's slug; the relation's text; the target's slug, or nothing for none
    TERM = "term"  # the term; its vocabulary; a concept's IRI, or nothing to keep the term
    PLACE = "place"  # the place; nothing; an area's code, or nothing for none
    AUTHORITY = "authority"  # a name; what tells one bearer of it from the others, if it is split; an `Authority`


class Decision(NamedTuple):
    matter: str
    subject: str
    other: str
    answer: str
    sheet: str = ""
    row: int = 0
    turn: int = 0  # when it was first loaded with this answer; a later one prevails
    file: str = ""

    @property
    def is_split(self) -> bool:
        return self.matter == Matter.AUTHORITY and bool(self.other)

    @property
    def slugs(self) -> tuple[str, ...]:
        """Of the records that it names."""
        if self.matter == Matter.WORKS:
            return (self.subject, self.other)
        if self.matter == Matter.RELATION:
            return tuple(filter(None, (self.subject, self.answer)))
        return Authority.of(self).records if self.is_split else ()

    def is_at_odds_with(self, other: "Decision") -> bool:
        """For two answers to one question. Two descriptions of a name may complete each other."""
        if self.matter == Matter.AUTHORITY:
            return bool(Authority.of(self).at_odds_with(Authority.of(other)))
        keeps_the_other_name = self.matter == Matter.NAMES and self.answer == SAME and self.subject != other.subject
        return self.answer != other.answer or keeps_the_other_name

    @property
    def question(self) -> tuple[str, ...]:
        """What it answers. A pair is the same in either order."""
        if self.matter in (Matter.NAMES, Matter.WORKS):
            return (self.matter, *sorted((self.subject, self.other)))
        return (self.matter, self.subject, self.other)

    @property
    def says(self) -> tuple[str, ...]:
        return (self.matter, self.subject, self.other, self.answer)

    @property
    def where(self) -> Text:
        start = " ".join(filter(None, (self.file, self.sheet)))
        return Text(f"{start} row {self.row}".strip(), f"{start} 第 {self.row} 行".strip())


class AgentKind(StrEnum):
    PERSON = "person"
    BODY = "body"


class Authority(NamedTuple):
    """What is known of whoever bears a name. Each part may be empty."""

    preferred: str = ""
    variants: tuple[str, ...] = ()
    kind: str = ""
    began: str = ""  # this and the next as 1950, 1950-11 or 1950-11-14
    ended: str = ""
    matches: tuple[str, ...] = ()  # outside IRIs
    records: tuple[str, ...] = ()  # by slug, those in which a split name means this bearer

    def at_odds_with(self, other: "Authority") -> str:
        """The first two values that can't both hold, for a message. Empty if there are none."""
        singles = [(own.preferred, own.kind, own.began, own.ended, own._wikidata) for own in (self, other)]
        return next((f"{one} / {two}" for one, two in zip(*singles, strict=True) if one and two and one != two), "")

    @property
    def _wikidata(self) -> str:
        return " ".join(iri for iri in self.matches if iri.startswith(WIKIDATA))

    def completed_by(self, other: "Authority") -> "Authority":
        further_matches = [iri for iri in other.matches if not (self._wikidata and iri.startswith(WIKIDATA))]
        return Authority(
            preferred=self.preferred or other.preferred,
            variants=tuple(dict.fromkeys(self.variants + other.variants)),
            kind=self.kind or other.kind,
            began=self.began or other.began,
            ended=self.ended or other.ended,
            matches=tuple(sorted({*self.matches, *further_matches})),
            records=tuple(dict.fromkeys(self.records + other.records)),
        )

    def encoded(self) -> str:
        return json.dumps(self._asdict(), ensure_ascii=False)

    @staticmethod
    def of(decision: Decision) -> "Authority":
        stored = Authority(**json.loads(decision.answer))
        return stored._replace(
            variants=tuple(stored.variants), matches=tuple(stored.matches), records=tuple(stored.records)
        )


class Clash(NamedTuple):
    """A decision that is set aside, since it can't hold along with another."""

    overruled: Decision
    by: Decision
    why: Text
