"""What a person has settled in a review file."""

import json
from enum import StrEnum
from typing import NamedTuple

from bianmu.model.text import Text

SAME = "same"
DIFFERENT = "different"


class Matter(StrEnum):
    """What a decision is about, and so what its subject, its other and its answer are. Catalogues store the values."""

    NAMES = "names"  # the name to keep; another name; SAME or DIFFERENT
    WORKS = "works"  # a record's slug; another's; SAME or DIFFERENT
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
    file: str = ""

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
