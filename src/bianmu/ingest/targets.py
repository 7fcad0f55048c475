"""What a user's SOURCE|IRI argument names."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from bianmu.formats.sources import Source, expand
from bianmu.ingest.sources.paths import source_path
from bianmu.media.pairs import checked_address
from bianmu.model.errors import CatalogError, InputError
from bianmu.store import database, media, resources, sources, withholding
from bianmu.store.media import StoredMedia
from bianmu.store.resources import Resource
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource
from bianmu.store.withholding import Restriction

_NAMES_KEPT = 3


class Target(NamedTuple):
    """A resource, or a path with its sources, or a write that held records back. The first two may be removed."""

    resource: Resource | None
    sources: list[StoredSource]  # a file's, or all those in a folder
    path: str = ""
    write: int = 0


def named(arguments: Sequence[object]) -> str:
    """Shorten a write's arguments for its line in the history."""
    names = " ".join(Source(str(argument)).shown for argument in arguments[:_NAMES_KEPT])
    return names + " …" if len(arguments) > _NAMES_KEPT else names


def unknown_target(written: str) -> CatalogError:
    return CatalogError(
        f"{written} is neither a source nor a resource of this catalogue; bianmu status lists its sources",
        f"{written} 不是本目录库的来源文件或资源。可用 bianmu status 查看来源文件",
    )


def resource_named(db: Db, iri: str) -> Resource | None:
    """By its IRI, or by the `resource/…` that messages show."""
    path = iri.removeprefix(database.setting(db, "base"))
    if not path.startswith("resource/"):
        return None
    resource = resources.id_of(db, unquote(path.removeprefix("resource/")))
    return resources.get(db, resource) if resource else None


def known_resource(db: Db, iri: str) -> Resource:
    resource = resource_named(db, iri)
    if resource is None:
        raise CatalogError(
            f"no record of this catalogue has ever had the IRI {iri}", f"本目录库中从未有 IRI 为 {iri} 的记录"
        )
    return resource


def expanded(arguments: Sequence[str]) -> list[str]:
    """With `*` and `?` in paths expanded, which Windows leaves to the program."""
    found: list[str] = []
    for written in arguments:
        is_pattern = ("*" in written or "?" in written) and "://" not in written
        found += map(str, expand([written])) if is_pattern else [written]
    return found


def media_named(db: Db, written: str) -> list[StoredMedia]:
    """An attached file or address, or the attached files in a folder."""
    if "://" not in written:
        return media.under(db, source_path(Source(written)), os.sep) if written else []
    with suppress(InputError):
        return media.under(db, checked_address(written), os.sep)
    return []


def has_sources(db: Db, written: str) -> bool:
    return any(source.turn is not None for source in sources.under_path(db, source_path(Source(written)), os.sep))


def find_target(db: Db, written: str, *, any_folder: bool = False) -> Target:
    """With `any_folder`, a folder need have no sources yet."""
    path = source_path(Source(written))
    found = sources.under_path(db, path, os.sep)
    if found or path in withholding.folders(db):
        return Target(None, found, path)
    if resource := resource_named(db, written):
        return Target(resource, [])
    if any_folder and written and Path(written).is_dir():
        return Target(None, [], path)
    raise unknown_target(written)


def held_back_by(db: Db, written: str) -> Target | None:
    """Read an argument such as `write/7`, which names the records that a write has held back."""
    number = re.fullmatch(r"write/([0-9]{1,15})", written)
    if number is None or has_sources(db, written):
        return None
    if not int(number[1]) or not withholding.under(db, Restriction(by_write=int(number[1]))):
        raise CatalogError(
            f"{written} holds no record back. bianmu history shows which writes have",
            f"{written} 没有暂不公开的记录。可用 bianmu history 查看各次写入",
        )
    return Target(None, [], write=int(number[1]))
