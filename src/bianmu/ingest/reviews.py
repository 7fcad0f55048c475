"""Loading a review file: its answers take the place of those that it gave before."""

from collections.abc import Iterator, Sequence

from bianmu.formats.review.reader import refusal
from bianmu.formats.sources import Source, decisions_of
from bianmu.graph.iris import node_path
from bianmu.ingest.transaction import Transaction
from bianmu.linking.decided import Decided, decide, prevailing
from bianmu.model.decisions import Authority, Clash, Decision, Matter
from bianmu.model.errors import InputError, within
from bianmu.model.phrases import Phrase
from bianmu.model.text import Text, excerpt
from bianmu.store import decisions, entries, links, resources, sources
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource
from bianmu.values.typed import Datum, Form

_CONTRADICTS = Text("{one} contradicts {other}", "{one}与 {other}相矛盾")


def _clashes(answers: Sequence[Decision]) -> list[Clash]:
    first = {decision.question: decision for decision in prevailing(answers)}
    twice = [Clash(one, first[one.question]) for one in answers if one.says != first[one.question].says]
    return [clash for clash in twice if not _agree(*clash)] + decide(answers).clashes


def _agree(one: Decision, other: Decision) -> bool:
    """But for the order of a pair."""
    return one.answer == other.answer


def answers_in(file: Source) -> list[Decision]:
    """Raises `InputError` if any can't be read, or if they contradict each other."""
    answers = decisions_of(file)
    if clashes := _clashes(answers):
        faults = [_CONTRADICTS.fill(one=overruled.where, other=by.where) for overruled, by in clashes]
        raise within(file.shown, refusal(faults))
    return prevailing(answers)


def faults_of(file: Source) -> list[InputError]:
    try:
        answers_in(file)
    except InputError as error:
        return [error]
    return []


def is_version_of(db: Db, source: StoredSource, answers: Sequence[Decision]) -> bool:
    """Whether these answer at least half of the questions that a review file did."""
    before = {decision.question for decision in decisions.of_source(db, source.id)}
    return bool(before) and 2 * len(before & {decision.question for decision in answers}) >= len(before)


def store(write: Transaction, source: StoredSource, answers: Sequence[Decision]) -> None:
    db = write.db
    before = {decision.question: decision for decision in decisions.of_source(db, source.id)}
    new = [one for one in answers if one.question not in before]
    changed = [one for one in answers if one.question in before and one.says != before[one.question].says]
    gone = len(before) + len(new) - len(answers)
    counts = {"count": len(answers), "new": len(new), "changed": len(changed), "gone": gone}
    write.ledger.tell(Phrase.DECISIONS_READ.fill(file=source.name, **counts))
    if source.withheld:
        write.ledger.tell(Phrase.DECISIONS_WITHHELD.fill(file=source.name))
    if source.decides and source.turn is not None and not (new or changed or gone):
        write.update.put_source(source)
        decisions.put(db, source.id, answers)  # their rows may have moved
        return
    write.update.remove(entries.of_source(db, source.id))  # its path may have had a file of records
    others = {decision.question: decision for decision in reversed(decisions.in_force(db, but=source.id))}
    for one in answers:
        if (other := others.get(one.question)) and not _agree(one, other):
            write.ledger.tell(
                Phrase.DECISION_REPLACES.fill(one=one._replace(file=source.name).where, other=other.where)
            )
    write.update.put_decisions(source._replace(decides=True, turn=sources.take_turn(db)), answers)


def _records_named(decision: Decision) -> Sequence[str]:
    if decision.matter == Matter.WORKS:
        return (decision.subject, decision.other)
    if decision.matter == Matter.RELATION:
        return tuple(filter(None, (decision.subject, decision.answer)))
    return Authority.of(decision).records if decision.matter == Matter.AUTHORITY else ()


def _lacking(write: Transaction, decided: Decided, decision: Decision) -> Iterator[str]:
    """What a decision is about that the catalogue doesn't have, as after a slip in typing."""
    db = write.db
    slugs = [decisions.slug_now(db, slug) for slug in _records_named(decision)]
    for slug in slugs:
        resource = resources.id_of(db, slug)
        if not resource or resources.get(db, resource).source is None:
            yield f"resource/{slug}"
    if decision.matter == Matter.RELATION and all(
        text != decision.other for _, text in links.link_targets(db, slugs[0])
    ):
        yield f"“{excerpt(decision.other)}” (resource/{slugs[0]})"
    if decision.matter == Matter.PLACE:
        nodes = [Datum(Form.PLACE, decision.subject)]
    elif decision.matter == Matter.AUTHORITY:
        nodes = [decided.datum_of(Datum(Form.AGENT, decision.subject), slug) for slug in slugs or [""]]
    else:
        return
    if not any(write.update.publisher.may_have(node_path(node)) for node in nodes):
        yield f"“{excerpt(decision.subject)}”"


def tell_idle(write: Transaction, source: StoredSource) -> None:
    """Once the write has finished."""
    for decision in decisions.of_source(write.db, source.id) if not source.withheld else ():
        if lacking := next(_lacking(write, write.update.job.decided, decision), None):
            write.ledger.tell(Phrase.DECISION_IDLE.fill(place=decision._replace(file=source.name).where, what=lacking))
