"""All of a catalogue's questions."""

from bianmu.model.decisions import Matter
from bianmu.model.errors import CatalogError
from bianmu.query.review.context import Context, Questions
from bianmu.query.review.names import Names
from bianmu.query.review.relations import Relations
from bianmu.query.review.values import unlisted_terms, unresolved_places
from bianmu.query.review.works import doubtful_works
from bianmu.store.database import has_current_format
from bianmu.store.snapshot import Snapshot


def questions(now: Snapshot, lang: str) -> dict[Matter, Questions]:
    if not has_current_format(now.db):
        raise CatalogError(
            "this catalogue was made by an earlier bianmu. Run bianmu rebuild first",
            "本目录库由早期版本建立，请先运行 bianmu rebuild",
        )
    context = Context(now, lang)
    names = Names(context)
    return {
        Matter.NAMES: names.alike(),
        Matter.WORKS: doubtful_works(context),
        Matter.RELATION: Relations(context).unsettled(),
        Matter.TERM: unlisted_terms(context),
        Matter.PLACE: unresolved_places(context),
        Matter.AUTHORITY: names.undescribed(),
    }
