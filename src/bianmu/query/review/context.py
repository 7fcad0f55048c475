"""What every kind of question is drawn from."""

from collections.abc import Iterator
from functools import cached_property

import pyoxigraph as ox

from bianmu.formats.review.writer import Question
from bianmu.linking.decided import prevailing
from bianmu.linking.works.facts import Work
from bianmu.model.decisions import Decision, Matter
from bianmu.model.text import Text, excerpt
from bianmu.query import sparql
from bianmu.query.search.hits import listed
from bianmu.store import decisions, entries, resources, works
from bianmu.store.snapshot import Snapshot

MOST_ROWS = 2000  # on one sheet
Questions = tuple[list[Question], int]  # the most useful, and how many there are in all


class Context:
    def __init__(self, now: Snapshot, lang: str) -> None:
        self.db = now.db
        self.base = now.base
        self.store = now.store
        self.lang = lang
        self._answers = prevailing(decisions.in_force(now.db))
        self.decided = decisions.decided_in(now.db)

    def say(self, en: str, zh: str) -> str:
        return Text(en, zh).say(self.lang)

    def answered(self, matter: Matter) -> list[Decision]:
        return [decision for decision in self._answers if decision.matter == matter]

    def rows(self, query: str) -> Iterator[list[str]]:
        results = sparql.run(self.store, query, base=self.base, internal=False)
        assert isinstance(results, ox.QuerySolutions)
        return ([sparql.plain(cell) for cell in row] for row in results)

    def records_naming(self, iri: str) -> list[str]:
        """The slugs of the public records that name a node."""
        start = self.base + "resource/"
        quads = self.store.quads_for_pattern(None, None, ox.NamedNode(iri), ox.DefaultGraph())
        subjects = {sparql.plain(quad.subject).partition("#")[0] for quad in quads}
        return sorted(subject.removeprefix(start) for subject in subjects if subject.startswith(start))

    def usage(self, slugs: list[str]) -> str:
        """How many records these are, with a few of their titles."""
        ids = filter(None, (resources.id_of(self.db, slug) for slug in slugs[:3]))
        titles = "、".join(f"《{excerpt(resources.get(self.db, one).title, 20)}》" for one in ids)
        more = "…" if slugs[3:] else ""
        return self.say(f"Records: {len(slugs)}. ", f"{len(slugs)} 条记录：") + titles + more

    @cached_property
    def works(self) -> dict[int, Work]:
        return {member.resource: Work.decoded(member.facts) for member in works.public(self.db)}

    def record(self, resource_id: int) -> str:
        """Enough to tell a record from its namesakes."""
        resource = resources.get(self.db, resource_id)
        details = [str(resource.year or ""), f"{resource.profile} {resource.level}"]
        if work := self.works.get(resource_id):
            details[0] = min(work.occasions or work.releases or details[:1])
            details.append(work.episode and self.say(f"episode {work.episode}", f"第 {work.episode} 集"))
            credits = listed(self.db, self.base, resource_id, "").credits
            details.append("、".join(map(str, sorted(credits, key=lambda credit: "导演" not in credit.role)[:3])))
            details.append(self.say(f"{work.seconds // 60} min", f"{work.seconds // 60} 分钟") if work.seconds else "")
        details += sorted({holder.name for holder in entries.sources_holding(self.db, resource_id)})
        return f"{excerpt(resource.title, 80)} ({', '.join(filter(None, details))})"


def numbered(candidates: list[str]) -> dict[str, str]:
    """As the cells of a row."""
    return {str(number): candidate for number, candidate in enumerate(candidates, 1)}
