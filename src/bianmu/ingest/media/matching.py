"""Which record a file's name means. Where it could mean several, none is taken."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from bianmu.graph.names import identifier_name, title_name
from bianmu.ingest.targets import resource_named
from bianmu.media.files import folded
from bianmu.model.errors import InputError
from bianmu.model.folding import identifier_key
from bianmu.model.media_notes import Note, has_media_suffix, texts_of
from bianmu.model.text import Text, excerpt
from bianmu.store import entries, links, resources
from bianmu.store.resources import Resource
from bianmu.store.rows import Db

_MOST_LOOKED_AT = 1000
_MOST_NAMED = 3
BY_FILE_NAME = Text("by the file name in its record", "按记录中的文件名")
BY_IDENTIFIER = Text("by identifier", "按标识符")
BY_TITLE = Text("by title", "按题名")


class Match(NamedTuple):
    resource: Resource
    how: Text
    closeness: int = 0  # how many steps of the file's path, from its end, the record has too
    path: str = ""


class _Named(NamedTuple):
    resource: int
    steps: list[str]


def _steps(path: str) -> list[str]:
    return folded(path).replace("\\", "/").split("/")


def _stem(name: str) -> str:
    return PurePosixPath(name).stem if has_media_suffix(name) else name


def _id_key(text: str) -> str:
    """A GUID is written with its hyphens and braces or without."""
    key = identifier_key(text)
    bare = key.strip("{}").replace("-", "")
    return bare if len(bare) == 32 else key


def _closeness(own: list[str], named: list[str]) -> int:
    """The folders count first, and then the suffix, since a viewing copy has another."""
    folders = 0
    for mine, theirs in zip(reversed(own[:-1]), reversed(named[:-1]), strict=False):
        if mine != theirs:
            break
        folders += 1
    return 2 * folders + (own[-1] == named[-1])


def _several(found: Sequence[Resource], how: Text) -> InputError:
    named = ", ".join(f"{excerpt(one.title, 30)} (resource/{one.slug})" for one in found[:_MOST_NAMED])
    more = " …" if len(found) > _MOST_NAMED else ""
    return InputError(f"it matches several records {how.en}: {named}{more}", f"{how.zh}匹配到多条记录：{named}{more}")


class Matcher:
    """`wanted` has all the paths and names that it will be asked about, so one pass over the records serves."""

    def __init__(self, db: Db, wanted: Iterable[str]) -> None:
        self._db = db
        names = [name for text in wanted for name in (text, _steps(text)[-1], _stem(_steps(text)[-1]))]
        stems, ids = set(names), set(map(_id_key, names))
        self._by_stem: dict[str, list[_Named]] = defaultdict(list)
        self._by_id: dict[str, list[int]] = defaultdict(list)
        for resource, source_id, unknown in entries.ids_and_unknowns(db) if names else ():
            if source_id and _id_key(source_id) in ids:
                self._by_id[_id_key(source_id)].append(resource)
            for name, text in unknown:
                for steps in map(_steps, texts_of(name, text, Note.FILE)):
                    if _stem(steps[-1]) in stems:
                        self._by_stem[_stem(steps[-1])].append(_Named(resource, steps))

    def _outermost(self, ids: Iterable[int]) -> list[Resource]:
        """Segments often repeat their programme's file name or identifier."""
        found = [resources.get(self._db, resource) for resource in sorted(set(ids))]
        slugs = {one.slug for one in found}
        return [one for one in found if not any(str(above) in slugs for above in PurePosixPath(one.slug).parents)]

    def _called(self, key: str) -> list[int]:
        return [one.id for one in links.namesakes(self._db, key, _MOST_LOOKED_AT, internal=True)]

    def _by_file_name(self, path: str) -> Match | None:
        own = _steps(path)
        named = [(_closeness(own, one.steps), one.resource) for one in self._by_stem.get(_stem(own[-1]), ())]
        if not named:
            return None
        best = max(closeness for closeness, _ in named)
        found = self._outermost(resource for closeness, resource in named if closeness == best)
        if len(found) > 1:
            raise _several(found, BY_FILE_NAME)
        return Match(found[0], BY_FILE_NAME, best)

    def _by_name(self, names: Sequence[str]) -> Match | None:
        by_identifier = [resource for name in names for resource in self._called(identifier_name(name))]
        by_id = [resource for name in names for resource in self._by_id.get(_id_key(name), ())]
        found, how = self._outermost(by_identifier + by_id), BY_IDENTIFIER
        if not found:
            by_title = {resource for name in names for resource in self._called(title_name(name))}
            found, how = [resources.get(self._db, resource) for resource in sorted(by_title)], BY_TITLE
        if len(found) > 1:
            raise _several(found, how)
        return Match(found[0], how) if found else None

    def of_file(self, path: str) -> Match:
        """Raises `InputError`, as does the next."""
        name = _steps(path)[-1]
        match = self._by_file_name(path) or self._by_name([name, PurePosixPath(name).stem])
        if match is None:
            raise InputError("no record has this file name, identifier or title", "没有记录以此为文件名、标识符或题名")
        return match._replace(path=path)

    def of_cell(self, written: str) -> Resource:
        resource = resource_named(self._db, written)
        if resource and resource.source is None and (heir := resources.heir(self._db, resource.id)):
            resource = resource_named(self._db, f"resource/{heir}")
        if resource and resource.source is not None:
            return resource
        match = self._by_name([written])
        if match is None:
            said = excerpt(written)
            raise InputError(
                f"no record has the IRI, identifier or title “{said}”", f"没有记录以“{said}”为 IRI、标识符或题名"
            )
        return match.resource
