"""What a load brought, or what a catalogue holds."""

from dataclasses import dataclass, field

from bianmu.ingest.findings import all_findings
from bianmu.model.errors import InputError
from bianmu.model.rules import Severity
from bianmu.store import links, resources, sources
from bianmu.store.links import LinkState
from bianmu.store.rows import Db
from bianmu.store.sources import Scope
from bianmu.validation.report import Cause, by_cause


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


def _by_severity(causes: list[Cause]) -> dict[str, int]:
    counts = {severity.value: 0 for severity in Severity}
    for cause in causes:
        severity = cause.examples[0].severity
        counts[severity] += 1 if severity == Severity.INFO else cause.count  # a note is reported once
    return counts


def summarise(db: Db, scope: Scope = Scope.EVERY) -> Summary:
    states = links.count_by_state(db, scope)
    causes = by_cause(all_findings(db, scope), 3)
    return Summary(
        sources=sources.count(db, scope),
        records=resources.tally(db, scope),
        links_made=states[LinkState.MADE] + states[LinkState.NAMED],
        links_open=states[LinkState.OPEN] + states[LinkState.AMBIGUOUS],
        findings=_by_severity(causes),
        _causes=causes,
    )
