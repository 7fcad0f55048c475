"""The one table of formats, which the readers, the command line and the site all use.

To add a format, define a `Format` in a new module, and name it in `_TABLE`.
"""

from collections.abc import Sequence
from pkgutil import resolve_name

from bianmu.formats.format import Document, Format
from bianmu.formats.opened import OpenedFile
from bianmu.formats.rdf_syntaxes import RDF_SYNTAXES, RdfSyntax, rdf_syntax_for_suffix
from bianmu.formats.unread import refuse_if_unread
from bianmu.model.errors import InputError

__all__ = [
    "FORMATS",
    "RDF_SYNTAXES",
    "Document",
    "Format",
    "RdfSyntax",
    "doubtful_suffixes",
    "format_of",
    "rdf_syntax_for_suffix",
    "readable_suffixes",
    "writable",
    "writable_for_suffix",
]

# A module of this package, and the name of a `Format` in it. Formats are sniffed, and offered, in this order.
_TABLE = (
    "rdf:TURTLE",
    "rdf:N_TRIPLES",
    "rdf:RDF_XML",
    "tabular.markup.formats:EXCEL_XML",
    "tabular.markup.formats:HTML",
    "xml.format:XML",
    "tabular.markup.formats:DOCX",
    "tabular.workbook:XLSX",
    "tabular.delimited:CSV",
    "tabular.delimited:TSV",
    "rdf:JSON_LD",
    "json:JSON",
    "json:JSON_LINES",
    "tabular.delimited:TABLE_IN_TEXT",
    "text:TEXT",
)


def _load(line: str) -> Format:
    form: Format = resolve_name(f"bianmu.formats.{line}")
    return form


FORMATS: dict[str, Format] = {form.name: form for form in map(_load, _TABLE)}


def writable() -> dict[str, Format]:
    """The formats that records can be converted to, by name."""
    return {name: form for name, form in FORMATS.items() if form.write}


def writable_for_suffix(suffix: str) -> Format | None:
    """The format that is written with a suffix, such as `.xlsx`."""
    for form in writable().values():
        if form.suffix == suffix.lower():
            return form
    return None


def readable_suffixes() -> set[str]:
    suffixes: set[str] = set()
    for form in FORMATS.values():
        if form.is_readable:
            suffixes.update(form.suffixes)
    return suffixes


def doubtful_suffixes() -> set[str]:
    """Those of the files in a folder that are read only if they have records."""
    return {suffix for form in FORMATS.values() if form.mostly_other_things for suffix in form.suffixes}


def format_of(file: OpenedFile) -> Format:
    """The format to read a file in. Text that no other format claims is labelled text."""
    refuse_if_unread(file)
    readable = [form for form in FORMATS.values() if form.is_readable]
    if binary := _claimant(file, [form for form in readable if form.binary]):
        return binary
    if not file.opening:
        raise InputError("the file is empty", "文件是空的")
    return _claimant(file, [form for form in readable if not form.binary]) or FORMATS["text"]


def _claimant(file: OpenedFile, candidates: Sequence[Format]) -> Format | None:
    for form in candidates:
        if form.suffix_decides and file.suffix in form.suffixes:
            return form
    for form in candidates:
        if form.sniff and form.sniff(file):
            return form
    return None
