"""Records that got a new IRI, though they may be earlier ones that were edited."""

from collections import defaultdict

from bianmu.formats.review.writer import Question
from bianmu.model.decisions import Matter
from bianmu.model.differences import differences, texts_by_label
from bianmu.model.identity import Cause
from bianmu.model.record import WrittenRecord
from bianmu.model.text import excerpt
from bianmu.query.review.context import MOST_ROWS, Context, Questions
from bianmu.store import doubts, records, resources
from bianmu.store.doubts import StoredDoubt
from bianmu.store.resources import Resource

_DIFFERENCES_SHOWN = 5


def _is_asked(context: Context, doubt: StoredDoubt, answered: set[tuple[str, str]]) -> bool:
    old = resources.get(context.db, doubt.old)
    if old.successor or (old.slug, resources.slug_of(context.db, doubt.new)) in answered:
        return False
    return doubts.is_open(context.db, doubt.old, doubt.new)


def _name(context: Context, resource: Resource) -> str:
    """Name a record. A review file is passed around, so it gives nothing of a withheld one but its row."""
    name = context.say("(withheld)", "（已撤下）") if resource.hidden else excerpt(resource.title, 80)
    if resource.source is None:
        return name
    origin = records.written(context.db, resource.id, resource.source).origin
    return f"{name} ({origin.file}:{origin.row_or_line})"


def _public_texts(record: WrittenRecord) -> dict[str, list[str]]:
    elements = record.profile.elements
    values = [
        value for value in record.values if not any(elements[part.key].internal for part in (value, *value.parts))
    ]
    return texts_by_label(WrittenRecord(record.profile, record.level, values))


def _differences(context: Context, old: Resource, new: Resource) -> list[str]:
    before = records.last_written(context.db, old.id)
    after = records.last_written(context.db, new.id)
    if before is None or after is None:
        return []
    found = differences(_public_texts(before), _public_texts(after))[:_DIFFERENCES_SHOWN]
    if old.hidden or new.hidden:
        labels = ", ".join(difference.element for difference in found)
        return [context.say(f"They differ in: {labels}.", f"不同之处：{labels}。")]
    return [f"{label}: {excerpt(was, 30) or '—'} → {excerpt(now, 30) or '—'}" for label, was, now in found]


def _question(context: Context, doubt: StoredDoubt, group: int, size: int) -> Question:
    old = resources.get(context.db, doubt.old)
    new = resources.get(context.db, doubt.new)
    why = Cause[doubt.cause].wording
    evidence = [context.say(f"In doubt: {why.en}.", f"存疑：{why.zh}。"), *_differences(context, old, new)]
    if size > 1:
        evidence.append(context.say(f"Group {group}, of {size} like it.", f"第 {group} 组，同类共 {size} 项。"))
    cells = {
        "old_record": _name(context, old),
        "new_record": _name(context, new),
        "evidence": "\n".join(evidence),
        "old_iri": f"resource/{old.slug}",
        "new_iri": f"resource/{new.slug}",
    }
    return Question(cells)


def doubtful_records(context: Context) -> Questions:
    """Return the open questions, group by group. The latest write's come first."""
    answered = {(decision.subject, decision.other) for decision in context.answered(Matter.RECORDS)}
    groups = defaultdict(list)
    for doubt in sorted(doubts.every(context.db), key=lambda doubt: -doubt.write):
        if _is_asked(context, doubt, answered):
            groups[doubt.kind].append(doubt)
    questions: list[Question] = []
    for number, group in enumerate(groups.values(), 1):
        room = MOST_ROWS - len(questions)
        questions += [_question(context, doubt, number, len(group)) for doubt in group[:room]]
    return questions, sum(map(len, groups.values()))
