"""The Python interface."""

import io
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyoxigraph as ox

from bianmu.crosswalk.convert import Converted, Converter
from bianmu.formats.json import labelled
from bianmu.formats.registry import rdf_syntax_for_suffix
from bianmu.formats.review.layout import HoldsDecisions
from bianmu.formats.saving import replacing, save
from bianmu.formats.sources import Options, Source, find_files, read_source
from bianmu.ingest import findings
from bianmu.ingest.commands import load, rebuild, remove, undo, withhold
from bianmu.ingest.commands.validate import check
from bianmu.ingest.summary import Summary, summarise
from bianmu.ingest.targets import known_resource
from bianmu.model.profiles import find_profile
from bianmu.model.record import WrittenRecord
from bianmu.model.text import default_language
from bianmu.query import history, sparql
from bianmu.query.export import export
from bianmu.query.library import prepared
from bianmu.query.search.hits import Hit
from bianmu.query.search.results import Results, Search
from bianmu.store import database
from bianmu.store.records import all_roots
from bianmu.store.snapshot import snapshot
from bianmu.validation.report import Report
from bianmu.values.reading import clean_values, read_values

if TYPE_CHECKING:
    import rdflib

Place = str | os.PathLike[str]
Places = Place | Iterable[Place]


@dataclass(frozen=True)
class Record:
    """One record at any level. `values` has labels as keys, as in the JSON format, and cleanly spelt text."""

    profile: str
    level: str
    title: str
    values: dict[str, Any]
    parent: "Record | None" = field(default=None, repr=False)


def _records(roots: Iterable[WrittenRecord]) -> list[Record]:
    views: dict[WrittenRecord | None, Record] = {}
    for root in roots:
        for record in root.walk():
            values = labelled(record, clean_values(record.profile, read_values(record)))
            views[record] = Record(record.profile.id, record.level.id, record.title, values, views.get(record.parent))
    return list(views.values())


def _paths(paths: Places) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(path) for path in paths]


def _options(profile: Place | None, mapping: Place | None) -> Options:
    return Options.named(Path(profile) if profile else None, Path(mapping) if mapping else None)


def _sources(paths: Places, options: Options) -> list[Source]:
    sources, _passed_over = find_files(_paths(paths), options)
    return sources


def _read(paths: Places, options: Options) -> list[WrittenRecord]:
    roots: list[WrittenRecord] = []
    for source in _sources(paths, options):
        with suppress(HoldsDecisions):
            roots += read_source(source, options)
    return roots


def _as_rdflib(results: sparql.Results) -> "rdflib.query.Result":
    import rdflib

    if isinstance(results, ox.QueryTriples):
        result = rdflib.query.Result("CONSTRUCT")
        result.graph = rdflib.Graph().parse(data=results.serialize(format=ox.RdfFormat.N_TRIPLES), format="nt")
        return result
    as_json = results.serialize(format=ox.QueryResultsFormat.JSON) or b""
    return rdflib.query.Result.parse(io.BytesIO(as_json), format="json")


def read(paths: Places, *, profile: Place | None = None, mapping: Place | None = None) -> list[Record]:
    """The records of files and folders, parents first. Raises `InputError` at the first file that can't be read."""
    return _records(_read(paths, _options(profile, mapping)))


def validate(
    paths: Places, *, profile: Place | None = None, mapping: Place | None = None, engine: str | None = None
) -> Report:
    """Check files and folders without storing anything. `engine` is `"native"` or `"pyshacl"`."""
    options = _options(profile, mapping)
    return check(_sources(paths, options), options, engine)


class Conversion:
    """Converted records, and the account of what became of each value."""

    def __init__(self, converted: Converted) -> None:
        self._converted = converted

    @property
    def records(self) -> list[Record]:
        return _records(list(self._converted))

    @property
    def report(self) -> dict[str, Any]:
        """The loss report, as `convert --report` writes it in JSON."""
        return self._converted.report.as_dict(default_language())

    def write(self, path: Place, *, format: str | None = None, encoding: str = "utf-8") -> None:
        """Write the records. With no format, the path's suffix gives it."""
        save(self._converted.profile, self._converted, format or "", Path(path), encoding)


def convert(
    paths: Places,
    to: Place,
    *,
    profile: Place | None = None,
    mapping: Place | None = None,
    defaults: Mapping[str, str] | None = None,
    internal: bool = True,
) -> Conversion:
    """Convert files and folders to another profile. `defaults` fills elements, by label, that would be empty."""
    converter = Converter(find_profile(os.fspath(to)), defaults or {}, internal=internal)
    options = _options(profile, mapping)
    for source in _sources(paths, options):
        with suppress(HoldsDecisions):
            converter.add_file(source, options)
    return Conversion(converter.finish())


class Catalog:
    """A catalogue in a folder, which the first load creates. It holds nothing open between calls."""

    def __init__(self, folder: Place | None = None) -> None:
        self._folder = Path(folder or os.environ.get("BIANMU_CATALOG") or "catalog").absolute()

    def __repr__(self) -> str:
        return f"Catalog({str(self._folder)!r})"

    def load(
        self,
        paths: Places,
        *,
        profile: Place | None = None,
        mapping: Place | None = None,
        base: str | None = None,
        holder: str | None = None,
        strict: bool = False,
        jobs: int = 1,
        scheduler: str | None = None,
        dry_run: bool = False,
        prune: bool = False,
    ) -> Summary:
        """Load files and folders. One that can't be read is in the summary's `failures`, and the others still load."""
        options = _options(profile, mapping)
        given = _paths(paths)
        asked = load.Load(
            paths=given,
            files=_sources(given, options),
            options=options,
            base=base,
            holder=holder,
            strict=strict,
            prune=prune,
            dry_run=dry_run,
            jobs=jobs,
            scheduler=scheduler,
        )
        return load.load(self._folder, asked)

    def remove(self, target: Place) -> int:
        """Remove a source, a folder of sources, or a resource by its IRI. Returns the number of records removed."""
        count, _summary = remove.remove(self._folder, [os.fspath(target)])
        return count

    def withhold(self, target: Place, *, lift: bool = False) -> Summary:
        """Make a source, a folder of sources or a resource internal, or with `lift` public again."""
        return withhold.withhold(self._folder, [os.fspath(target)], lift=lift)

    def undo(self) -> Summary:
        """Take back the last write that changed anything and has not been taken back."""
        return undo.undo(self._folder)

    def history(self, iri: str | None = None) -> list[dict[str, Any]]:
        """The writes, or those that touched one record, the earliest first."""
        with database.reading(self._folder) as db:
            chapters = history.of_resource(db, known_resource(db, iri).id) if iri else history.of_catalogue(db)
        return [chapter.as_dict(default_language()) for chapter in chapters]

    def rebuild(self, *, base: str | None = None, jobs: int = 1) -> Summary:
        """Derive the graph, links, index and findings again from the stored records."""
        return rebuild.rebuild(self._folder, base=base, jobs=jobs)

    def status(self) -> Summary:
        with database.reading(self._folder) as db:
            return summarise(db)

    def validate(self) -> Report:
        with database.reading(self._folder) as db:
            return findings.report(db)

    def convert(
        self, to: Place, *, defaults: Mapping[str, str] | None = None, internal: bool | None = None
    ) -> Conversion:
        """`internal=False` leaves internal values out, and only `internal=True` brings withheld records in."""
        converter = Converter(find_profile(os.fspath(to)), defaults or {}, internal=internal is not False)
        with database.reading(self._folder) as db:
            converter.add(all_roots(db, internal=bool(internal)))
        return Conversion(converter.finish())

    def search(self, text: str, *, limit: int = 20) -> list[Hit]:
        with database.reading(self._folder) as db:
            return [listed.hit for listed in Results(db, Search(text)).page(0, limit)]

    def query(self, query: Place, params: Mapping[str, object] | None = None) -> "rdflib.query.Result":
        """Run a query, given by its name in the library, its file or its text. It sees internal elements too."""
        with snapshot(self._folder) as current:
            ask = partial(sparql.run, current.store, base=current.base, internal=True)
            return _as_rdflib(ask(prepared(os.fspath(query), params or {}, ask, current.base)))

    def export(
        self, path: Place, *, format: str | None = None, vocabulary: str | None = None, internal: bool = False
    ) -> None:
        """Write the graph. With no format, the path's suffix gives it, or else it is N-Triples."""
        by_suffix = rdf_syntax_for_suffix(Path(path).suffix)
        if format is None:
            format = by_suffix.name if by_suffix else "nt"
        with snapshot(self._folder) as current, replacing(Path(path)) as out:
            export(current.store, out, format, vocabulary, internal=internal)

    def graph(self, *, vocabulary: str | None = None, internal: bool = False) -> "rdflib.Graph":
        """The whole graph in memory. For a large catalogue, use `query` or `export`."""
        import rdflib

        out = io.BytesIO()
        with snapshot(self._folder) as current:
            export(current.store, out, "nt", vocabulary, internal=internal)
        return rdflib.Graph().parse(data=out.getvalue(), format="nt")
