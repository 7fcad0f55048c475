"""A table's headers show when a column that a mapping leaves out is about to be published after all."""

import json
from functools import cached_property

from bianmu.formats.sources import Source, headers_of
from bianmu.formats.tabular.mapping import Mapping
from bianmu.ingest.recipes import Recipe
from bianmu.model.errors import InputError
from bianmu.model.finding import column_letters
from bianmu.store import sources
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource

_Header = tuple[str, ...]


class NeedsMapping(InputError):
    """The file is not loaded, and what its source gave before stays."""


def _stored(text: str) -> set[_Header]:
    return set(map(tuple, json.loads(text or "[]")))


def _lettered(header: _Header, mapping: Mapping) -> _Header:
    """The cells of the columns that the mapping knows only by their letters."""
    return tuple(cell for number, cell in enumerate(header, 1) if column_letters(number) in mapping.columns)


def _left_out(header: _Header, mapping: Mapping) -> list[str]:
    targets = {cell: mapping.target(cell, number) for number, cell in enumerate(header, 1)}
    unread = [cell for cell, target in targets.items() if target and not target.element]
    return [cell for cell in unread if not mapping.is_id(cell, header.index(cell) + 1)]


class Headers:
    """For one load. Its checks raise `NeedsMapping`."""

    def __init__(self, db: Db) -> None:
        self._db = db

    def to_store(self, file: Source, recipe: Recipe) -> str:
        """Only a source with a mapping keeps its headers."""
        if not recipe.mapping:
            return ""
        return json.dumps(headers_of(file, recipe.options(self._db)), ensure_ascii=False)

    def check_letters(self, before: StoredSource, now: StoredSource) -> None:
        """A remembered mapping that names columns by letter is wrong once they have moved."""
        if not before.headers or before.headers == now.headers:
            return
        mapping = Recipe().or_that_of(now).options(self._db).mapping
        known = {_lettered(header, mapping) for header in _stored(before.headers)}
        if any(_lettered(header, mapping) not in known for header in _stored(now.headers)):
            raise NeedsMapping(
                "its columns have changed, and the mapping that it was loaded with goes by their letters. "
                "Check the mapping, and give it with --mapping",
                "其各列已有变动，而上次载入所用的映射按列号对应。请核对映射，并用 --mapping 重新指定",
            )

    @cached_property
    def _mapped(self) -> dict[Recipe, dict[str, StoredSource]]:
        """By recipe and headers, a source that has or had them."""
        mapped: dict[Recipe, dict[str, StoredSource]] = {}
        for source in sources.with_headers(self._db):
            mapped.setdefault(Recipe().or_that_of(source), {})[source.headers] = source
        return mapped

    def _check_against(self, file: Source, recipe: Recipe, others: list[StoredSource]) -> None:
        try:
            options = recipe.options(self._db)
            own = [set(header) for header in headers_of(file, options)]
        except InputError:
            return  # it can't be read as those are
        for other in others:
            for header in _stored(other.headers):
                names = ", ".join(_left_out(header, options.mapping))
                if names and any(cells.issuperset(header) for cells in own):
                    raise NeedsMapping(
                        f"it has the columns of {other.name}, whose mapping leaves out {names}. "
                        "Give that mapping, or another, with --mapping",
                        f"其各列与 {other.name} 相同，而后者的映射略去了{names}。请用 --mapping 指定该映射或另一映射",
                    )

    def check_unmapped(self, file: Source, holder: str) -> None:
        """Next year's list has no record in common with this year's, but the same private column."""
        for recipe, by_headers in self._mapped.items():
            others = [other for other in by_headers.values() if not holder or other.holder in ("", holder)]
            self._check_against(file, recipe, others)
