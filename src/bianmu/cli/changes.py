"""What a write did, as text for a terminal."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from bianmu.cli.render import NAME_LENGTH
from bianmu.ingest.summary import Summary
from bianmu.model.differences import Difference
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.text import Text, excerpt, shared_start
from bianmu.store.history import Change, Event, Write

EVENTS = {
    Event.ADDED: Text("added", "新增"),
    Event.CHANGED: Text("changed", "修改"),
    Event.REMOVED: Text("removed", "移除"),
    Event.WITHHELD: Text("withheld", "撤下"),
    Event.LIFTED: Text("public again", "恢复公开"),
}
_COUNTS = Text(
    "Added: {added}. Changed: {changed}. Removed: {removed}. Left alone: {unchanged}.",
    "新增 {added} 条，修改 {changed} 条，移除 {removed} 条，未变 {unchanged} 条。",
)
_DOUBTS = Text(
    "Records that may be earlier ones: {count}. To give them their IRIs back, answer the questions of bianmu review.",
    "{count} 条记录可能是原有记录。如需恢复原来的 IRI，请运行 bianmu review 并答复。",
)
_GUESSES = Text(
    "IRIs kept on a guess: {count}. Before a load, --dry-run lists each with its reason.",
    "{count} 条记录凭推断沿用了原来的 IRI。载入前可用 --dry-run 逐条查看理由。",
)
_ADVICE = Text(
    "To need no guesses, put each record's IRI in your sheet: bianmu iris FILE -o FILE",
    "在表格中写入各记录的 IRI，即可免去推断：bianmu iris 文件 -o 文件",
)
_GUESS = Text("kept on a guess  {title}  resource/{slug}: {why}", "凭推断沿用  {title}  resource/{slug}：{why}")
_WARNINGS = (
    Phrase.IN_DOUBT,
    Phrase.MAY_BE,
    Phrase.MAY_BE_NAMED,
    Phrase.RENUMBERED,
    Phrase.SWAPPED,
    Phrase.NOT_RESTORED,
    Phrase.HELD_BACK,
    Phrase.LIFTED_DOUBT,
    Phrase.OLDER_SHOWN,
    Phrase.COLUMNS_MAPPED_HERE,
    Phrase.COLUMNS_UNSEEN,
    Phrase.COLUMNS_LEFT_OUT,
    Phrase.MAY_HAVE_MOVED,
    Phrase.MEDIA_STAYS_WITHHELD,
    Phrase.REPARENTED,
    Phrase.MUCH_REMOVED,
    Phrase.VANISHED,
    Phrase.DECISION_OVERRULED,
    Phrase.DECISION_REPLACES,
    Phrase.DECISION_IDLE,
    Phrase.DECISION_UNUSED,
    Phrase.DECISION_NOT_IN_RECORD,
    Phrase.DECISIONS_WITHHELD,
    Phrase.MEDIA_KEPT_BACK,
    Phrase.MEDIA_ORPHANED,
    Phrase.MEDIA_CHANGED,
    Phrase.MEDIA_NOT_RELEASED,
    Phrase.MEDIA_UNPAIRED,
    Phrase.MEDIA_CUT_SHORT,
)
_NOTICES_OF_A_KIND = 20
_LISTED = 20  # records that a dry run would add or remove; those that would change are all listed
_LEAD = 10  # characters shown before the first that differs
_LINE_LENGTH = 1000


def counts(of: Summary | Write, lang: str) -> str:
    return _COUNTS.fill(added=of.added, changed=of.changed, removed=of.removed, unchanged=of.unchanged).say(lang)


def _more(count: int, lang: str) -> str:
    return Text("… and {n} more", "…另有 {n} 项").fill(n=count).say(lang)


def notices(told: Sequence[Detail], lang: str, *, limit: int | None = _NOTICES_OF_A_KIND) -> Iterator[str]:
    by_phrase: dict[Phrase, list[Detail]] = defaultdict(list)
    for notice in told:
        by_phrase[notice.phrase].append(notice)
    for phrase, alike in by_phrase.items():
        heading = Text("warning  ", "警告  ") if phrase in _WARNINGS else Text("", "")
        for notice in alike[:limit]:
            yield heading.say(lang) + excerpt(notice.say(lang), _LINE_LENGTH)
        if limit and len(alike) > limit:
            where = Text("; bianmu history lists all", "，可用 bianmu history 查看全部")
            yield "    " + _more(len(alike) - limit, lang) + where.say(lang)


def _about_iris(summary: Summary, lang: str) -> Iterator[str]:
    doubts = sum(notice.phrase in (Phrase.MAY_BE, Phrase.MAY_BE_NAMED) for notice in summary._notices)
    if doubts:
        yield _DOUBTS.fill(count=doubts).say(lang)
    if summary.guessed:
        yield _GUESSES.fill(count=summary.guessed).say(lang)
    if summary.guessed or any(notice.phrase is Phrase.MAY_BE for notice in summary._notices):
        yield _ADVICE.say(lang)


def outcome(summary: Summary, lang: str) -> str:
    """How every write ends."""
    return "\n".join([*notices(summary._notices, lang), *_about_iris(summary, lang), counts(summary, lang)])


def guesses(summary: Summary, lang: str) -> Iterator[str]:
    """List the IRIs that a dry run would keep on a guess, each with its reason."""
    for slug, title, reason in summary._guesses:
        yield _GUESS.fill(title=excerpt(title, NAME_LENGTH), slug=slug, why=reason.wording).say(lang)


def _from(text: str, start: int, lang: str) -> str:
    if not text:
        return Text("(none)", "（无）").say(lang)
    return f"“{'…' if start else ''}{excerpt(text[start:])}”"


def difference(one: Difference, lang: str) -> str:
    """Long values are shown from just before where they part."""
    is_long = excerpt(one.before).endswith("…") or excerpt(one.after).endswith("…")
    start = max(0, shared_start(one.before, one.after) - _LEAD) if is_long else 0
    return (
        f"    {excerpt(one.element, NAME_LENGTH)}: {_from(one.before, start, lang)} → {_from(one.after, start, lang)}"
    )


def preview(changes: Sequence[Change], lang: str) -> Iterator[str]:
    """A dry run's records, with the values that differ."""
    for event, wording in EVENTS.items():
        alike = [change for change in changes if change.event is event]
        listed = alike if event is Event.CHANGED else alike[:_LISTED]
        for change in listed:
            yield f"{wording.say(lang)}  {excerpt(change.title, NAME_LENGTH)}  resource/{change.slug}"
            for one in change.differences:
                yield difference(one, lang)
        if len(alike) > len(listed):
            yield "    " + _more(len(alike) - len(listed), lang)
