"""Written relations that match no record or several, with the records that each may mean."""

from collections import Counter
from functools import cached_property

from rapidfuzz import fuzz, process

from bianmu.formats.review.layout import MOST_CANDIDATES
from bianmu.formats.review.writer import Question
from bianmu.graph.edges import MENTION
from bianmu.graph.names import wanted
from bianmu.linking.works.facts import bare_title
from bianmu.query.review.context import MOST_ROWS, Context, Questions, numbered
from bianmu.store import links, resources
from bianmu.store.links import Link, LinkState
from bianmu.store.profiles import stored_profile

_LIKE_TITLE = 66  # of 100
_MOST_NAMESAKES = 100  # that are counted


class Relations:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._db = context.db
        self._like: dict[str, list[int]] = {}

    @cached_property
    def _titles(self) -> tuple[list[int], list[str]]:
        return list(self._context.works), [work.title for work in self._context.works.values()]

    def _namesakes(self, link: Link) -> list[int]:
        """Those that it names, even if its other words contradict them."""
        keys = wanted(link.text, link.kind != MENTION).keys
        found = (one.id for key in keys for one in links.namesakes(self._db, key, _MOST_NAMESAKES, internal=False))
        return [resource for resource in dict.fromkeys(found) if resource != link.resource]

    def _with_like_titles(self, link: Link) -> list[int]:
        if link.text not in self._like:
            ids, titles = self._titles
            title = bare_title(wanted(link.text, False).keys[-1][1:])
            like = process.extract(title, titles, scorer=fuzz.ratio, limit=MOST_CANDIDATES, score_cutoff=_LIKE_TITLE)
            self._like[link.text] = [ids[place] for _, _, place in like]
        return [resource for resource in self._like[link.text] if resource != link.resource]

    def _question(self, link: Link, namesakes: list[int]) -> Question:
        context = self._context
        resource = resources.get(self._db, link.resource)
        element = stored_profile(self._db, resource.profile).elements[link.element].name.say(context.lang)
        candidates = (namesakes or self._with_like_titles(link))[:MOST_CANDIDATES]
        if link.state == LinkState.AMBIGUOUS:
            count = f"{len(namesakes)}{'+' if len(namesakes) >= _MOST_NAMESAKES - 1 else ''}"
            state = context.say(f"{count} records fit it.", f"有 {count} 条记录与之相符。")
        elif namesakes:
            state = context.say(
                "Its other words speak against those of that title.", "有同题名的记录，但与其余文字不符。"
            )
        else:
            state = context.say("No record has that title.", "没有同题名的记录。")
        cells = numbered([f"{context.record(one)} resource/{resources.slug_of(self._db, one)}" for one in candidates])
        evidence = f"{context.record(link.resource)}: {element}\n{state}"
        return Question(
            cells | {"relation": link.text, "iri": f"resource/{resource.slug}", "evidence": evidence}, tuple(cells)
        )

    def unsettled(self) -> Questions:
        """Those with namesakes come first, and then the texts that most records give."""
        by_question = {
            (resources.slug_of(self._db, link.resource), link.text): link for link in links.unsettled(self._db)
        }
        asked = [link for question, link in by_question.items() if question not in self._context.decided.relations]
        namesakes = {link: self._namesakes(link) for link in asked}
        uses = Counter(link.text for link in asked)
        asked.sort(key=lambda link: (not namesakes[link], -uses[link.text], link.text, link.resource))
        questions = [self._question(link, namesakes[link]) for link in asked[:MOST_ROWS]]
        return sorted(questions, key=lambda question: not question.choices), len(asked)
