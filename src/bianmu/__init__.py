"""Chinese audiovisual catalogues as one knowledge graph. The names in `__all__` are public; all else is private."""

from bianmu.api import Catalog, Conversion, Record, convert, read, validate
from bianmu.ingest.summary import Summary
from bianmu.model.errors import BianmuError, CatalogError, InputError, UsageError
from bianmu.model.finding import Finding
from bianmu.query.search.hits import Hit
from bianmu.validation.report import Report

__all__ = [
    "BianmuError",
    "Catalog",
    "CatalogError",
    "Conversion",
    "Finding",
    "Hit",
    "InputError",
    "Record",
    "Report",
    "Summary",
    "UsageError",
    "convert",
    "read",
    "validate",
]
