"""A catalogue's findings: the stored ones, and those that depend on what else it holds."""

from collections.abc import Iterator

from bianmu.ingest.changes import mention
from bianmu.ingest.derive.records import Job, derive_packed, keys_of
from bianmu.model.errors import InputError
from bianmu.model.finding import Finding, locate
from bianmu.model.holdings import without_holdings
from bianmu.model.media_notes import Note, notes
from bianmu.model.phrases import Phrase
from bianmu.model.record import NOWHERE, Remark
from bianmu.model.rules import Rule
from bianmu.store import entries, findings, links, records, screenings, sources
from bianmu.store.encoding import decode_finding
from bianmu.store.findings import Clash, Disagreement
from bianmu.store.links import Ambiguous
from bianmu.store.rows import Db
from bianmu.store.screenings import Remarked
from bianmu.store.sources import Scope
from bianmu.validation.report import Report, tallied
from bianmu.validation.times import TIME_RULES


def _checked_again(db: Db, scope: Scope, engine: str) -> Iterator[Finding]:
    for source in sources.current(db, scope):
        for batch in records.batches(db, source.id):
            for entry, derived in zip(batch.entries, derive_packed(batch.packed, Job(engine)).open(), strict=True):
                found = [decode_finding(finding.body, source.name, entry.slug) for finding in derived.findings]
                yield from (finding for finding in found if finding.rule not in TIME_RULES)
    # No engine has a part in these, and a parent in another file may have.
    yield from (finding for finding in findings.stored(db, scope) if finding.rule in TIME_RULES)


def _of_clash(db: Db, clash: Clash) -> Finding:
    record = records.written(db, clash.resource, clash.source)
    other = records.written(db, clash.other, clash.other_source)
    remark = Remark(Rule.IRI_CLASH, detail=Phrase.KEPT_APART.fill(other=mention(other), slug=clash.slug))
    identifiers = [value for value in record.values if value.key in record.profile.identifier_keys]
    is_segment = "/" in clash.slug
    if identifiers and not record.source_id and not is_segment:  # so the identifier gave the slug
        first = identifiers[0]
        remark = remark._replace(key=first.key, value=first.text, location=first.location)
    return locate(record, remark)


def _of_disagreement(db: Db, disagreement: Disagreement) -> Finding:
    shown = records.written(db, disagreement.resource, disagreement.source)
    other = records.written(db, disagreement.resource, disagreement.other_source)
    return locate(shown, Remark(Rule.SUPERSEDED, detail=Phrase.SHOWN_IN_PLACE.fill(other=mention(other))))


def _is_only_another_holders(db: Db, disagreement: Disagreement) -> bool:
    """Whether two holders' records differ in nothing but their holdings, of which both are shown."""
    holders = dict(entries.sources_holding(db, disagreement.resource))
    if holders[disagreement.source] == holders[disagreement.other_source]:
        return False
    shown = records.written(db, disagreement.resource, disagreement.source)
    other = records.written(db, disagreement.resource, disagreement.other_source)
    return keys_of(without_holdings(shown)).content == keys_of(without_holdings(other)).content


def _of_ambiguous(db: Db, link: Ambiguous) -> Finding:
    record = records.written(db, link.resource, link.source)
    locations = [value.location for value in record.leaves() if (value.key, value.text) == (link.element, link.text)]
    return locate(record, Remark(Rule.AMBIGUOUS_LINK, link.element, link.text, locations[0]))


def _of_media(db: Db, remarked: Remarked) -> Iterator[Finding]:
    record = records.written(db, remarked.resource, remarked.source)
    written = [(value.key, value.text, value.location) for value in record.leaves()]
    written += [(Note.KEY_FRAME.label, text, location) for _, text, location in notes(record, Note.KEY_FRAME)]
    for remark in remarked.remarks:
        alike = [(text != remark.value, location) for key, text, location in written if key == remark.key]
        _, location = min(alike, default=(False, NOWHERE))  # a value may since have been spelt otherwise
        yield locate(record, remark._replace(location=location))


def all_findings(db: Db, scope: Scope, engine: str | None = None) -> Iterator[Finding]:
    """With an engine, the records are checked again; without, the stored findings serve."""
    if engine:
        yield from _checked_again(db, scope, engine)
    else:
        yield from findings.stored(db, scope)
    for clash in findings.clashes(db, scope):
        yield _of_clash(db, clash)
    for disagreement in findings.disagreements(db, scope):
        if not _is_only_another_holders(db, disagreement):
            yield _of_disagreement(db, disagreement)
    for link in links.ambiguous(db, scope):
        yield _of_ambiguous(db, link)
    for remarked in screenings.remarked(db, scope):
        yield from _of_media(db, remarked)


def _file_order(finding: Finding) -> tuple[object, ...]:
    place = (finding.file, finding.sheet or "", finding.row or finding.line or 0, finding.column or 0)
    return (*place, finding.clause or "", finding.rule, finding.value or "")


def report(db: Db, *, engine: str | None = None, failures: list[InputError] | None = None) -> Report:
    """The whole catalogue's findings, in the order of its files."""
    ordered = sorted(all_findings(db, Scope.EVERY, engine), key=_file_order)
    return Report(entries.count(db, Scope.EVERY), tallied(ordered), failures or [])
