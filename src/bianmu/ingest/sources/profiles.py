"""Replacing a user's own profile. Values are stored by clause, so a clause that they use must keep its meaning."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from bianmu.formats.sources import Source
from bianmu.model.decoding import decode
from bianmu.model.errors import InputError, UsageError
from bianmu.model.profile import Profile
from bianmu.model.profiles import builtin_ids, custom
from bianmu.store import entries, profiles, records, sources
from bianmu.store.encoding import clauses_used
from bianmu.store.journal import Journal, Subject
from bianmu.store.profiles import ProfileText
from bianmu.store.rows import Db

_LARGEST_PROFILE = 1_000_000  # bytes


class _Meaning(NamedTuple):
    label: str
    terms: str  # an element's property with its group's, or a level's classes
    internal: bool


def _meanings(profile: Profile) -> dict[str, _Meaning]:
    meanings = {level.id: _Meaning(level.name.zh, " ".join(level.classes), False) for level in profile.levels.values()}
    for element in profile.elements.values():
        within = element.group.property if element.group else ""
        meanings[element.key] = _Meaning(element.label, f"{within} {element.property}", element.internal)
    return meanings


def _all_meanings(text: ProfileText) -> dict[str, _Meaning]:
    """With those of clauses that it has lost, under which values may still be stored."""
    lost = {clause: _Meaning(*fields) for clause, fields in json.loads(text.lost).items()}
    return lost | _meanings(custom(text.id, text.tap, text.turtle))


class Replacement(NamedTuple):
    profile: str = ""
    altered: dict[str, str] | None = (
        None  # the earlier label of each clause that now means something else, or is public
    )


def is_own_profile(db: Db, file: Source) -> bool:
    """Tell whether a file is a user's own profile, which may lie among the records that remember it."""
    if Path(file.name).suffix.lower() not in (".csv", ".ttl") or not 0 < file.size < _LARGEST_PROFILE:
        return False
    texts = {text for profile in profiles.profile_texts(db) for text in (profile.tap, profile.turtle)}
    try:
        return bool(texts) and decode(Path(file.name).read_bytes()) in texts
    except (OSError, InputError):
        return False


def keep_profile(journal: Journal, profile: Profile | None) -> Replacement:
    if profile is None or profile.id in builtin_ids():
        return Replacement()
    name, tap, turtle = profile.recipe.arguments
    earlier = next((text for text in profiles.profile_texts(journal.db) if text.id == name), None)
    if earlier is None:
        profiles.put_profile(journal.db, ProfileText(name, tap, turtle))
        return Replacement()
    if (earlier.tap, earlier.turtle) == (tap, turtle):
        return Replacement()
    new = _meanings(profile)
    lost = {}
    altered = {}
    for clause, was in _all_meanings(earlier).items():
        if clause not in new:
            lost[clause] = was
        elif new[clause].terms != was.terms or (was.internal and not new[clause].internal):
            altered[clause] = was.label
    journal.keep(Subject.PROFILE, name, earlier)
    profiles.put_profile(journal.db, ProfileText(name, tap, turtle, json.dumps(lost, ensure_ascii=False)))
    return Replacement(name, altered)


def _altered_clause_in(db: Db, source: int, replacement: Replacement) -> str | None:
    for batch in records.batches(db, source):
        for packed in batch.packed:
            used = clauses_used(packed.body).intersection(replacement.altered or ())
            if used and packed.profile.id == replacement.profile:
                return min(used)
    return None


def check_meanings(db: Db, replacement: Replacement, read_again: Collection[int]) -> None:
    """Refuse the write unless every source that uses an altered clause was read again under the new profile."""
    if not replacement.altered:
        return
    for source_id in entries.sources_with_profile(db, replacement.profile):
        source = sources.get(db, source_id)
        if source and source_id not in read_again and (clause := _altered_clause_in(db, source_id, replacement)):
            name, label = replacement.profile, replacement.altered[clause]
            raise UsageError(
                f"the catalogue has another profile {name!r}. This one would give another meaning to, or publish, "
                f"the {label} ({clause}) stored from {source.path}. Nothing was changed. If this is a different "
                "profile, give it an id of its own, as the shapeID of its profile row. "
                "If it is a new version, load that file with it too",
                f"目录库中已有名为 {name!r} 的规范，换用新规范会使 {source.path} 中已保存的{label}（{clause}）"
                "改变含义或被公开。目录未作任何更改。如果这是另一种规范，请在 profile 行的 shapeID 列另取标识；"
                "如果是新版本，请同时载入该文件",
            )
