"""The outcome of a validation, and its findings gathered by cause."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace

from bianmu.model.errors import InputError
from bianmu.model.finding import Finding
from bianmu.model.rules import RULES, Rule, Severity

_GRAVITIES: dict[str, int] = {severity: rank for rank, severity in enumerate(Severity)}


@dataclass(frozen=True)
class Report:
    """How many records were checked, what was found, and which files could not be read."""

    records: int
    findings: list[Finding]
    failures: list[InputError] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        """True when every file was read and no finding is an error."""
        return not self.failures and all(finding.severity != Severity.ERROR for finding in self.findings)


@dataclass
class Cause:
    """Findings of one kind on one element: how many, and the first few."""

    count: int = 0
    examples: list[Finding] = field(default_factory=list)


def gravity(finding: Finding) -> int:
    """Sorts the gravest findings first."""
    return _GRAVITIES[finding.severity]


def tally_key(finding: Finding) -> Hashable | None:
    """What findings share if they are reported once, with a count. None for one that is reported at every place."""
    if not RULES[finding.rule].tallied:
        return None
    detected = finding.value if finding.rule == Rule.DETECTED else None  # each detected profile is worth a line
    return finding.rule, finding.element, finding.clause, finding._detail, detected


def tallied(findings: Iterable[Finding]) -> list[Finding]:
    """The findings, with those that share a tally key counted into the first of them."""
    kept: list[Finding] = []
    places: dict[Hashable, int] = {}
    for finding in findings:
        key = tally_key(finding)
        if key is None:
            kept.append(finding)
        elif key in places:
            first = kept[places[key]]
            kept[places[key]] = replace(first, count=first.count + finding.count)
        else:
            places[key] = len(kept)
            kept.append(finding)
    return kept


def by_cause(findings: Iterable[Finding], examples: int | None) -> list[Cause]:
    """The gravest causes first, and among equals the commonest. Each keeps that many examples, or with None all."""
    causes: dict[Hashable, Cause] = {}
    for finding in findings:
        tally = tally_key(finding)
        key = tally or (finding.severity, finding.rule, finding.element, finding.clause)
        cause = causes.get(key)
        if cause is None:
            causes[key] = Cause(finding.count, [finding])
            continue
        cause.count += finding.count
        has_room = examples is None or len(cause.examples) < examples
        if has_room and tally is None:
            cause.examples.append(finding)
    return sorted(causes.values(), key=lambda cause: (gravity(cause.examples[0]), -cause.count))
