"""What a load brought, or what a catalogue holds."""

from dataclasses import dataclass, field

from bianmu.ingest.changes import Guess
from bianmu.ingest.findings import all_findings
from bianmu.model.errors import InputError
from bianmu.model.phrases import Detail
from bianmu.model.rules import Severity
from bianmu.model.text import default_language
from bianmu.store import links, resources, sources
from bianmu.store.history import Change
from bianmu.store.links import LinkState
from bianmu.store.rows import Db
from bianmu.store.sources import Scope
from bianmu.validation.report import Cause, by_cause


@dataclass(frozen=True)
class Summary:
    """What a load brought or a catalogue holds, and what a write did to the catalogue's records."""

    sources: int
    records: dict[tuple[str, str], int]  # by profile and level
    links_made: int
    links_open: int
    findings: dict[str, int]  # by severity
    failures: list[InputError] = field(default_factory=list)
    stored: bool = True  # False for a dry run, and when a strict load was refused
    _causes: list[Cause] = field(default_factory=list, repr=False)
    added: int = 0
    changed: int = 0
    removed: int = 0
    unchanged: int = 0
    withheld: int = 0  # of `records`
    _accepted: bool = field(default=True, repr=False)  # it was stored, or but for a dry run would have been
    _notices: list[Detail] = field(default_factory=list, repr=False)
    _changes: list[Change] = field(default_factory=list, repr=False)  # only of a dry run
    guessed: int = 0  # the edited records that have kept their IRIs on a guess
    _guesses: list[Guess] = field(default_factory=list, repr=False)  # only of a dry run

    @property
    def notices(self) -> list[str]:
        """What the write has to tell, in the locale's language: a doubtful match, a move, a vanished file."""
        return [notice.say(default_language()) for notice in self._notices]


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
        records=resources.tally(db, internal=True) if scope is Scope.EVERY else resources.tally_of_sources(db, scope),
        links_made=states[LinkState.MADE] + states[LinkState.NAMED],
        links_open=states[LinkState.OPEN] + states[LinkState.AMBIGUOUS],
        findings=_by_severity(causes),
        withheld=resources.count_hidden(db, scope),
        _causes=causes,
    )
