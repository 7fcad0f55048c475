"""A report for programs: as JSON, or as a standard SHACL validation report."""

import json

import pyoxigraph as ox

from bianmu.graph.iris import prologue, quoted
from bianmu.graph.triples import SELF
from bianmu.model.finding import Finding, Violation, explain
from bianmu.model.namespaces import PREFIXES
from bianmu.validation.report import Report
from bianmu.validation.shapes import shacl_severity

_FIELDS = ("severity", "rule", "element", "clause", "record", "file", "line", "sheet", "row", "column", "value")


def _json_fields(finding: Finding, lang: str) -> dict[str, object]:
    fields = {name: getattr(finding, name) for name in _FIELDS}
    fields["message"] = explain(finding, lang)
    return fields


def as_json(report: Report, lang: str) -> str:
    findings = [_json_fields(finding, lang) for finding in report.findings]
    return json.dumps({"records": report.records, "findings": findings}, ensure_ascii=False, indent=2) + "\n"


def _shacl_result(finding: Finding, violation: Violation, base: str) -> str:
    record = f"{base}resource/{violation.resource}"
    focus = f"{record}#{violation.node}" if violation.node else record
    lines = [
        "a sh:ValidationResult",
        f"sh:focusNode <{focus}>",
        f"sh:resultSeverity {shacl_severity(finding.severity)}",
        f"sh:sourceShape <{violation.shape}>",
        f"sh:sourceConstraintComponent sh:{violation.component}",
        f"sh:resultMessage {quoted(explain(finding, 'zh'))}@zh",
        f"sh:resultMessage {quoted(explain(finding, 'en'))}@en",
    ]
    if violation.path:
        lines.append(f"sh:resultPath {violation.path}")
    if violation.value:
        lines.append(f"sh:value {violation.value.replace(SELF, record)}")
    return f"sh:result [ {'; '.join(lines)} ]"


def as_shacl(report: Report, base: str) -> str:
    """The shapes' findings only: the others have no shape to name."""
    results = [_shacl_result(finding, finding._violation, base) for finding in report.findings if finding._violation]
    conforms = "false" if results else "true"
    lines = ["[] a sh:ValidationReport", f"sh:conforms {conforms}", *results]
    turtle = f"{prologue(base)}{'; '.join(lines)} ."
    # The serializer makes one block of a subject's triples only if they come together.
    triples = sorted(ox.parse(turtle, ox.RdfFormat.TURTLE), key=lambda quad: str(quad.subject))
    serialized = ox.serialize(triples, format=ox.RdfFormat.TURTLE, prefixes=PREFIXES) or b""
    return serialized.decode()
