"""Loading a review file: its answers take the place of those that it gave before."""

from collections.abc import Iterator, Sequence

from bianmu.formats.review.reader import refusal
from bianmu.formats.sources import Source, decisions_of
from bianmu.graph.iris import node_path
from bianmu.ingest.changes import Changes
from bianmu.ingest.write.entries import remove_entries
from bianmu.ingest.write.transaction import Transaction
from bianmu.linking.decided import decide, prevailing
from bianmu.model.decisions import Clash, Decision, Matter
from bianmu.model.errors import InputError, within
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.text import Text, excerpt
from bianmu.store import decisions, entries, links, sources
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource
from bianmu.values.typed import Datum, Form

_CONTRADICTS = Text("{one} contradicts {other}: {why}", "{one}与 {other}相矛盾：{why}")
_ANSWERED_TWICE = Text("both answer for “{subject}”", "两行都答复了“{subject}”")


def _clashes(answers: Sequence[Decision]) -> list[Clash]:
    first = {decision.question: decision for decision in reversed(answers)}
    twice = [
        Clash(one, first[one.question], _ANSWERED_TWICE.fill(subject=excerpt(one.subject)))
        for one in answers
        if one.is_at_odds_with(first[one.question])
    ]
    return twice + decide(answers).clashes


def answers_in(file: Source) -> list[Decision]:
    """Raises `InputError` if any can't be read, or if they contradict each other."""
    answers = decisions_of(file)
    if clashes := _clashes(answers):
        faults = [_CONTRADICTS.fill(one=overruled.where, other=by.where, why=why) for overruled, by, why in clashes]
        raise within(file.shown, refusal(faults))
    return prevailing(answers)


def faults_of(file: Source) -> list[InputError]:
    try:
        answers_in(file)
    except InputError as error:
        return [error]
    return []


def is_version_of(db: Db, source: StoredSource, answers: Sequence[Decision]) -> bool:
    """Whether these have most of the very answers that a review file gave."""
    before = {decision.says for decision in decisions.of_source(db, source.id)}
    return 2 * len(before & {decision.says for decision in answers}) > len(before)


def _tell_replaced(changes: Changes, source: StoredSource, fresh: Sequence[Decision]) -> None:
    others = {decision.question: decision for decision in prevailing(decisions.in_force(changes.db, but=source.id))}
    for one in fresh:
        if (other := others.get(one.question)) and one.is_at_odds_with(other):
            where = one._replace(file=source.name).where
            changes.tell(Phrase.DECISION_REPLACES.fill(one=where, other=other.where))


def store(changes: Changes, source: StoredSource, answers: Sequence[Decision]) -> list[Decision]:
    """Gives those that are new or changed. The rest keep their turns, so they don't prevail again."""
    db = changes.db
    before = decisions.of_source(db, source.id)
    turns = {decision.says: decision.turn for decision in before}
    fresh = [one for one in answers if one.says not in turns]
    new = len({one.question for one in answers} - {one.question for one in before})
    gone = len(before) + new - len(answers)
    told = Phrase.DECISIONS_READ.fill(
        file=source.name, count=len(answers), new=new, changed=len(fresh) - new, gone=gone
    )
    changes.tell(told)
    if source.withheld:
        changes.tell(Phrase.DECISIONS_WITHHELD.fill(file=source.name))
    if source.decides and source.turn is not None and not fresh and not gone:
        changes.put_source(source)
        decisions.put(db, source.id, [one._replace(turn=turns[one.says]) for one in answers])  # rows may have moved
        return []
    remove_entries(changes, entries.of_source(db, source.id))  # its path may have had a file of records
    _tell_replaced(changes, source, fresh)
    turn = sources.take_turn(db)
    with_turns = [one._replace(turn=turns.get(one.says, turn)) for one in answers]
    changes.put_source(source._replace(decides=True, turn=turn))
    decisions.replace(changes.journal, source.id, with_turns)
    return [] if source.withheld else [one._replace(file=source.name) for one in fresh]


def _values_named(decision: Decision) -> list[Datum]:
    if decision.matter == Matter.NAMES:
        return [Datum(Form.AGENT, decision.subject), Datum(Form.AGENT, decision.other)]
    if decision.matter == Matter.TERM:
        return [Datum(Form.TERM, decision.subject, decision.other)]
    form = {Matter.PLACE: Form.PLACE, Matter.AUTHORITY: Form.AGENT}.get(Matter(decision.matter))
    return [Datum(form, decision.subject)] if form else []


def _may_be_used(write: Transaction, written: Datum, under: str = "") -> bool:
    """Tell whether any record has a value, or a record `under` a slug has. With no graph, there is no telling."""
    graph, decided = write.graph, write.changes.decided_before
    if graph is None or decided.datum_of(written).form is Form.CONCEPT:
        return True
    bearers = decided.splits.get(written.text, {}).values()
    iris = [
        graph.base + node_path(datum) for datum in {decided.datum_of(written), *(bearer.datum for bearer in bearers)}
    ]
    if not under:
        return any(map(graph.describes, iris))
    return any(f"{slug}/".startswith(f"{under}/") for iri in iris for slug in graph.records_naming(iri))


def _doubts(write: Transaction, decision: Decision) -> Iterator[Detail]:
    db = write.db
    if absent := decisions.absent_records(db, decision):
        yield Phrase.DECISION_IDLE.fill(place=decision.where, what=f"resource/{absent[0]}")
        return
    if decision.matter == Matter.RELATION:
        written = links.link_targets(db, decisions.slug_now(db, decision.subject))
        if decision.other not in (text for _, text in written):
            yield Phrase.DECISION_UNUSED.fill(place=decision.where, text=excerpt(decision.other))
    for datum in _values_named(decision):
        if not _may_be_used(write, datum):
            yield Phrase.DECISION_UNUSED.fill(place=decision.where, text=excerpt(datum.text))
            return
    for slug in decision.slugs if decision.is_split else ():
        if not _may_be_used(write, Datum(Form.AGENT, decision.subject), under=decisions.slug_now(db, slug)):
            yield Phrase.DECISION_NOT_IN_RECORD.fill(place=decision.where, text=excerpt(decision.subject), slug=slug)


def tell_doubts(write: Transaction, fresh: Sequence[Decision]) -> None:
    """Tell of what decisions name and the records lack, as after a slip in typing. It must come before they apply."""
    for decision in fresh:
        for doubt in _doubts(write, decision):
            write.changes.tell(doubt)
