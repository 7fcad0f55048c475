"""The stored findings, and those that depend on what else the catalogue holds."""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, field

from bianmu.ingest.derive import Job, derive_packed
from bianmu.model.errors import InputError
from bianmu.model.finding import Finding, locate
from bianmu.model.phrases import Phrase
from bianmu.model.record import Remark, WrittenRecord
from bianmu.model.rules import Rule
from bianmu.model.text import excerpt
from bianmu.store.encoding import decode_finding
from bianmu.store.records import batches, written
from bianmu.validation.report import Cause, Report, by_cause, tallied

# Which sources to report on.
EVERY = "(SELECT id FROM source WHERE turn IS NOT NULL)"
JUST_LOADED = "loaded"


@dataclass(frozen=True)
class Summary:
    """What a load brought, or what a catalogue holds."""

    sources: int
    records: dict[tuple[str, str], int]  # by profile and level
    links_made: int
    links_open: int
    findings: dict[str, int]  # by severity
    failures: list[InputError] = field(default_factory=list)
    stored: bool = True  # False when a strict load was refused
    _causes: list[Cause] = field(default_factory=list, repr=False)


def _where(unit: WrittenRecord) -> str:
    return f"{excerpt(unit.title, 30)} ({unit.origin.file}:{unit.origin.row or unit.origin.line})"


def _stored(db: sqlite3.Connection, scope: str) -> Iterator[Finding]:
    for body, file, slug in db.execute(
        "SELECT f.body, s.name, r.slug FROM source s CROSS JOIN finding f ON f.source = s.id"
        f" JOIN resource r ON r.id = f.resource WHERE s.id IN {scope}"
    ):
        yield decode_finding(body, file, slug)


def _checked_again(db: sqlite3.Connection, scope: str, engine: str) -> Iterator[Finding]:
    for source, file in db.execute(f"SELECT id, name FROM source WHERE id IN {scope}").fetchall():
        for entries, packed in batches(db, source):
            for entry, record in zip(entries, derive_packed(packed, Job(engine)).open(), strict=True):
                yield from (decode_finding(body, file, entry.slug) for _, body in record.findings)


def _clashes(db: sqlite3.Connection, scope: str) -> Iterator[Finding]:
    for resource, source, slug, other, other_source in db.execute(
        "SELECT r.id, e.source, r.slug, o.id, o.source FROM entry e CROSS JOIN resource r ON r.id = e.resource"
        " JOIN resource o ON o.id = r.clash JOIN entry x ON x.resource = o.id AND x.source = o.source"
        f" WHERE e.source IN {scope} AND r.source = e.source AND x.wanted = e.wanted"
    ):
        unit = written(db, resource, source)
        why = Phrase.KEPT_APART
        remark = Remark(Rule.IRI_CLASH, detail=why.fill(other=_where(written(db, other, other_source)), slug=slug))
        code = next((v for v in unit.values if v.key in unit.profile.identifier_keys), None)
        if code and not unit.source_id and "/" not in slug:
            remark = remark._replace(key=code.key, value=code.text, location=code.location)
        yield locate(unit, remark)


def _superseded(db: sqlite3.Connection, scope: str) -> Iterator[Finding]:
    for resource, source, other in db.execute(
        "SELECT e.resource, e.source, o.source FROM entry e CROSS JOIN entry o "
        "ON o.resource = e.resource AND o.source != e.source"
        f" JOIN resource r ON r.id = e.resource AND r.source = e.source WHERE e.source IN {scope}"
        " AND o.body IS NOT NULL AND o.content != e.content"
    ):
        why = Phrase.SHOWN_IN_PLACE
        yield locate(
            written(db, resource, source),
            Remark(Rule.SUPERSEDED, detail=why.fill(other=_where(written(db, resource, other)))),
        )


def _links(scope: str) -> str:
    return (
        "FROM entry e CROSS JOIN link l ON l.resource = e.resource JOIN resource r ON r.id = e.resource"
        f" WHERE e.source IN {scope} AND r.source = e.source"
    )


def _ambiguous(db: sqlite3.Connection, scope: str) -> Iterator[Finding]:
    for resource, source, key, text in db.execute(
        f"SELECT l.resource, e.source, l.element, l.text {_links(scope)} AND l.state = 'ambiguous'"
    ):
        unit = written(db, resource, source)
        value = next(part for v in unit.values for part in v.parts or [v] if (part.key, part.text) == (key, text))
        yield locate(unit, Remark(Rule.AMBIGUOUS_LINK, key, text, value.location))


def _all(db: sqlite3.Connection, scope: str, engine: str | None = None) -> Iterator[Finding]:
    yield from _checked_again(db, scope, engine) if engine else _stored(db, scope)
    for kind in (_clashes, _superseded, _ambiguous):
        yield from kind(db, scope)


def report(db: sqlite3.Connection, scope: str, failures: list[InputError], engine: str | None = None) -> Report:
    """With an engine, the records are checked again; without, the stored findings serve."""
    records = db.execute(f"SELECT count(*) FROM entry WHERE source IN {scope} AND body IS NOT NULL").fetchone()[0]
    findings = sorted(
        _all(db, scope, engine),
        key=lambda f: (
            f.file,
            f.sheet or "",
            f.row or f.line or 0,
            f.column or 0,
            f.clause or "",
            f.rule,
            f.value or "",
        ),
    )
    return Report(records, tallied(findings), failures)


def summary(db: sqlite3.Connection, scope: str, failures: list[InputError]) -> Summary:
    levels = db.execute(
        "SELECT profile, level, records FROM tally WHERE records"
        if scope == EVERY
        else "SELECT r.profile, r.level, count(*) FROM entry e CROSS JOIN resource r ON r.id = e.resource"
        f" WHERE e.source IN {scope} AND r.source = e.source GROUP BY 1, 2"
    )
    records = {(profile, level): count for profile, level, count in levels}
    states = dict(db.execute(f"SELECT l.state, count(*) {_links(scope)} GROUP BY 1").fetchall())
    causes = by_cause(_all(db, scope), 3)
    counts = dict.fromkeys(("error", "warning", "info"), 0)
    for cause in causes:
        counts[cause.examples[0].severity] += 1 if cause.examples[0].severity == "info" else cause.count
    sources = db.execute(f"SELECT count(*) FROM {scope}").fetchone()[0]
    made, still_open = (
        states.get("made", 0) + states.get("named", 0),
        states.get("open", 0) + states.get("ambiguous", 0),
    )
    return Summary(sources, records, made, still_open, counts, failures, True, causes)
