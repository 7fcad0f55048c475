"""Checking or converting an uploaded file, in a worker process."""

import io
from typing import NamedTuple

from bianmu.crosswalk.convert import convert
from bianmu.formats import sources
from bianmu.formats.sources import Options, Source
from bianmu.formats.tabular import workbook
from bianmu.formats.tabular.mapping import Mapping, parse_mapping
from bianmu.ingest import writes
from bianmu.model.decoding import decode
from bianmu.model.profile import Profile
from bianmu.validation.marked import write_marked
from bianmu.validation.report import Cause, by_cause


class Upload(NamedTuple):
    source: Source
    profile: Profile | None
    mapping: bytes

    def options(self) -> Options:
        return Options(
            self.profile, parse_mapping(decode(self.mapping), None, self.profile) if self.mapping else Mapping()
        )


def check(upload: Upload) -> tuple[int, list[Cause]]:
    report = writes.check([upload.source], upload.options(), None)
    for failure in report.failures:
        raise failure
    return report.records, by_cause(report.findings, 100)


def marked(upload: Upload, lang: str) -> bytes:
    out, options = io.BytesIO(), upload.options()
    write_marked(writes.check([upload.source], options, None), [upload.source], options, out, lang)
    return out.getvalue()


def converted(upload: Upload, target: Profile, form: str, lang: str) -> bytes:
    """The records in a format, or with the form `losses` the loss report as a workbook."""
    out = io.BytesIO()
    roots, account = convert(list(sources.read_source(upload.source, upload.options())), target, {})
    if form == "losses":
        workbook.write(account.as_tables(lang), out)
    else:
        sources.write(target, roots, form, out)
    return out.getvalue()
