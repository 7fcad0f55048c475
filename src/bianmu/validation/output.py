"""A report for programs: as JSON, or as a standard SHACL validation report."""

import json

import pyoxigraph as ox

from bianmu.graph.iris import prologue, quoted
from bianmu.graph.triples import SELF
from bianmu.model.finding import explain
from bianmu.model.namespaces import PREFIXES
from bianmu.validation.report import Report

_FIELDS = ("severity", "rule", "element", "clause", "record", "file", "line", "sheet", "row", "column", "value")


def as_json(report: Report, lang: str) -> str:
    findings = [{name: getattr(f, name) for name in _FIELDS} | {"message": explain(f, lang)} for f in report.findings]
    return json.dumps({"records": report.records, "findings": findings}, ensure_ascii=False, indent=2) + "\n"


def as_shacl(report: Report, base: str) -> str:
    """The shapes' findings only: the others have no shape to name."""
    results = []
    for finding in report.findings:
        if violation := finding._violation:
            record = f"{base}resource/{violation.resource}"
            lines = [
                "a sh:ValidationResult",
                f"sh:focusNode <{record}{'#' if violation.node else ''}{violation.node}>",
                f"sh:resultSeverity sh:{'Violation' if finding.severity == 'error' else 'Warning'}",
                f"sh:sourceShape <{violation.shape}>",
                f"sh:sourceConstraintComponent sh:{violation.component}",
                *(f"sh:resultMessage {quoted(explain(finding, lang))}@{lang}" for lang in ("zh", "en")),
                *([f"sh:resultPath {violation.path}"] if violation.path else []),
                *([f"sh:value {violation.value.replace(SELF, record)}"] if violation.value else []),
            ]
            results.append(f"; sh:result [ {'; '.join(lines)} ]")
    turtle = f"{prologue(base)}[] a sh:ValidationReport; sh:conforms {str(not results).lower()} {''.join(results)}."
    triples = sorted(ox.parse(turtle, ox.RdfFormat.TURTLE), key=lambda quad: str(quad.subject))
    return (ox.serialize(triples, format=ox.RdfFormat.TURTLE, prefixes=PREFIXES) or b"").decode()
