"""The outcome of a validation, and its findings gathered by cause."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from bianmu.model.errors import InputError
from bianmu.model.finding import Finding
from bianmu.model.rules import RULES, SEVERITIES


@dataclass(frozen=True)
class Report:
    """How many records were checked, what was found, and which files could not be read."""

    records: int
    findings: list[Finding]
    failures: list[InputError] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        """True when every file was read and no finding is an error."""
        return not self.failures and all(finding.severity != "error" for finding in self.findings)


@dataclass
class Cause:
    """Findings of one kind on one element: how many, and the first few."""

    count: int = 0
    examples: list[Finding] = field(default_factory=list)


def tally_key(finding: Finding) -> tuple[object, ...] | None:
    """What findings share if they are reported once, with a count."""
    if not RULES[finding.rule].tallied:
        return None
    return finding.rule, finding.element, finding.clause, finding._detail, finding.rule == "detected" and finding.value


def tallied(findings: Iterable[Finding]) -> list[Finding]:
    kept: list[Finding] = []
    places: dict[tuple[object, ...], int] = {}
    for finding in findings:
        key = tally_key(finding)
        if key is None or places.setdefault(key, len(kept)) == len(kept):
            kept.append(finding)
        else:
            kept[places[key]] = replace(kept[places[key]], count=kept[places[key]].count + finding.count)
    return kept


def by_cause(findings: Iterable[Finding], examples: int | None) -> list[Cause]:
    """The gravest causes first, and among equals the commonest."""
    causes: dict[tuple[object, ...], Cause] = {}
    for finding in findings:
        cause = causes.setdefault(
            tally_key(finding) or (finding.severity, finding.rule, finding.element, finding.clause), Cause()
        )
        cause.count += finding.count
        if not cause.examples or (not tally_key(finding) and (examples is None or len(cause.examples) < examples)):
            cause.examples.append(finding)
    order = list(SEVERITIES)
    return sorted(causes.values(), key=lambda cause: (order.index(cause.examples[0].severity), -cause.count))
