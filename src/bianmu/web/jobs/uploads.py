"""Checking or converting an uploaded file, in a worker process."""

import io
from typing import NamedTuple

from bianmu.crosswalk.convert import convert
from bianmu.formats import sources
from bianmu.formats.sources import Options, Source
from bianmu.formats.tabular import workbook
from bianmu.formats.tabular.mapping import parse_mapping
from bianmu.ingest.commands import validate
from bianmu.model.decoding import decode
from bianmu.model.profile import Profile
from bianmu.model.record import WrittenRecord
from bianmu.model.rules import Rule
from bianmu.validation.marked import write_marked
from bianmu.validation.report import Cause, by_cause

_EXAMPLES_PER_CAUSE = 100


class Upload(NamedTuple):
    source: Source
    profile: Profile | None  # None to detect it
    mapping: bytes  # a mapping file, or nothing

    def options(self) -> Options:
        if not self.mapping:
            return Options(self.profile)
        return Options(self.profile, parse_mapping(decode(self.mapping), None, self.profile))

    def records(self) -> list[WrittenRecord]:
        return list(sources.read_source(self.source, self.options()))


class Checked(NamedTuple):
    records: int
    causes: list[Cause]

    @property
    def has_unknown_columns(self) -> bool:
        return any(cause.examples[0].rule == Rule.UNKNOWN_ELEMENT and cause.examples[0].row for cause in self.causes)

    def total(self, severity: str) -> int:
        return sum(cause.count for cause in self.causes if cause.examples[0].severity == severity)


def check(upload: Upload) -> Checked:
    report = validate.check([upload.source], upload.options(), None)
    if report.failures:
        raise report.failures[0]
    return Checked(report.records, by_cause(report.findings, _EXAMPLES_PER_CAUSE))


def marked_workbook(upload: Upload, lang: str) -> bytes:
    options = upload.options()
    report = validate.check([upload.source], options, None)
    out = io.BytesIO()
    write_marked(report, [upload.source], options, out, lang)
    return out.getvalue()


def conversion(upload: Upload, target: Profile, format_name: str) -> bytes:
    roots = convert(upload.records(), target, {})
    out = io.BytesIO()
    sources.write(target, roots, format_name, out)
    return out.getvalue()


def loss_report(upload: Upload, target: Profile, lang: str) -> bytes:
    """A workbook of what a conversion leaves out."""
    report = convert(upload.records(), target, {}).report
    out = io.BytesIO()
    workbook.write(report.as_tables(lang), out)
    return out.getvalue()
