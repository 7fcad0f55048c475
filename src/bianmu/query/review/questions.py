"""All of a catalogue's questions."""

from bianmu.formats.review.writer import Question
from bianmu.formats.tabular.workbook import CELL_LENGTH
from bianmu.model.decisions import Matter
from bianmu.model.errors import CatalogError
from bianmu.query.review.context import Context, Questions
from bianmu.query.review.names import Names
from bianmu.query.review.records import doubtful_records
from bianmu.query.review.relations import Relations
from bianmu.query.review.values import unlisted_terms, unresolved_places
from bianmu.query.review.works import doubtful_works
from bianmu.store.database import has_first_format
from bianmu.store.snapshot import Snapshot


def _fits_a_sheet(question: Question) -> bool:
    return all(len(cell) <= CELL_LENGTH for cell in question.cells.values())


def questions(now: Snapshot, lang: str) -> dict[Matter, Questions]:
    if has_first_format(now.db):
        raise CatalogError(
            "this catalogue was made by an earlier bianmu. Run bianmu rebuild first",
            "本目录库由早期版本建立，请先运行 bianmu rebuild",
        )
    context = Context(now, lang)
    names = Names(context)
    found = {
        Matter.NAMES: names.alike(),
        Matter.WORKS: doubtful_works(context),
        Matter.RECORDS: doubtful_records(context),
        Matter.RELATION: Relations(context).unsettled(),
        Matter.TERM: unlisted_terms(context),
        Matter.PLACE: unresolved_places(context),
        Matter.AUTHORITY: names.undescribed(),
    }
    return {matter: (list(filter(_fits_a_sheet, rows)), total) for matter, (rows, total) in found.items()}
