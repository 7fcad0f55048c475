"""How a source is read, which it remembers from one load to the next, and whether its file has changed."""

import hashlib
import json
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from bianmu.formats.sources import Options, Source
from bianmu.formats.tabular.mapping import Mapping, parse_mapping
from bianmu.ingest.derive.definitions import shipped_digest
from bianmu.model.errors import InputError, UsageError
from bianmu.model.folding import label_key
from bianmu.model.profiles import builtin_ids
from bianmu.store.profiles import own_profiles, stored_profile
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource


class ReadOptions(NamedTuple):
    """The profile and the mapping that a source is read with. Each is empty if none was given."""

    profile: str = ""  # its id
    mapping: str = ""  # its text
    skipped: tuple[str, ...] = ()  # the headers of the columns that are not read until a mapping names them

    @staticmethod
    def given(options: Options) -> "ReadOptions":
        profile = options.given_profile
        return ReadOptions(profile.id if profile else "", options.mapping.text)

    def or_that_of(self, source: StoredSource) -> "ReadOptions":
        """Complete these options with those that a source remembers."""
        skipped = tuple(json.loads(source.skipped or "[]"))
        return ReadOptions(self.profile or source.profile, self.mapping or source.mapping, skipped)

    @property
    def may_keep_values_back(self) -> bool:
        """A mapping can leave a column out, and a profile of one's own can make an element internal."""
        return bool(self.mapping or self.skipped) or self.profile not in ("", *builtin_ids())

    def parsed(self, db: Db) -> Options:
        """Raises `InputError` if a remembered mapping doesn't fit a profile that is given now."""
        profile = stored_profile(db, self.profile) if self.profile else None
        try:
            mapping = parse_mapping(self.mapping, None, profile) if self.mapping else Mapping()
        except UsageError as error:
            raise InputError(
                f"the mapping that it was loaded with no longer fits ({error.message('en')}). Give one with --mapping",
                f"上次载入所用的映射已不适用（{error.message('zh')}），请用 --mapping 重新指定",
            ) from None
        return Options(profile, replace(mapping, skipped=frozenset(map(label_key, self.skipped))))


def file_digest(file: Source) -> str:
    """Of its bytes, since times and sizes can stay the same through an edit. Empty if it is no readable file."""
    path = Path(file.name)
    try:
        if not path.is_file():
            return ""
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return ""


@cache
def _release() -> str:
    return version("bianmu")


def fingerprint(db: Db, digest: str, options: ReadOptions, suffix: str) -> str:
    """Everything that a file's entries depend on. While it stays the same, the file needs no reading."""
    if not digest:
        return ""
    own = own_profiles(db).get(options.profile)
    parts = [digest, options, own and own.recipe.arguments, suffix, shipped_digest(), _release()]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()
