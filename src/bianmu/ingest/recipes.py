"""How a source is read, which it remembers from one load to the next, and whether its file has changed."""

import hashlib
import json
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from bianmu.formats.sources import Options, Source
from bianmu.formats.tabular.mapping import Mapping, parse_mapping
from bianmu.model.datafiles import data_folder
from bianmu.model.errors import InputError, UsageError
from bianmu.model.profiles import builtin_ids
from bianmu.store.profiles import own_profiles, stored_profile
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource

DERIVATION = 8  # raise it when code changes what is read from a file or derived from a record


class Recipe(NamedTuple):
    """Each part is empty if none was given."""

    profile: str = ""  # its id
    mapping: str = ""  # its text

    @staticmethod
    def given(options: Options) -> "Recipe":
        profile = options.given_profile
        return Recipe(profile.id if profile else "", options.mapping.text)

    def or_that_of(self, source: StoredSource) -> "Recipe":
        return Recipe(self.profile or source.profile, self.mapping or source.mapping)

    @property
    def may_keep_values_back(self) -> bool:
        """A mapping can leave a column out, and a profile of one's own can make an element internal."""
        return bool(self.mapping) or self.profile not in ("", *builtin_ids())

    def options(self, db: Db) -> Options:
        """Raises `InputError` if a remembered mapping doesn't fit a profile that is given now."""
        profile = stored_profile(db, self.profile) if self.profile else None
        try:
            mapping = parse_mapping(self.mapping, None, profile) if self.mapping else Mapping()
        except UsageError as error:
            raise InputError(
                f"the mapping that it was loaded with no longer fits ({error.message('en')}). Give one with --mapping",
                f"上次载入所用的映射已不适用（{error.message('zh')}），请用 --mapping 重新指定",
            ) from None
        return Options(profile, mapping)


@cache
def shipped_digest() -> str:
    """Of the data files that reading and deriving depend on."""
    digest = hashlib.sha256(str(DERIVATION).encode())
    for name in ("ontology", "vocab_skos", "profiles", "words"):
        for path in sorted(data_folder(name).glob("*.*")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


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


def fingerprint(db: Db, digest: str, recipe: Recipe, suffix: str) -> str:
    """Everything that a file's entries depend on. While it stays the same, the file needs no reading."""
    if not digest:
        return ""
    own = own_profiles(db).get(recipe.profile)
    parts = [digest, recipe, own and own.recipe.arguments, suffix, shipped_digest(), _release()]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()
