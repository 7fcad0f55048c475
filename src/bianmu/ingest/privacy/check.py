"""The check that keeps withheld records private, made once a write's entries are all stored.

It doesn't ask which new record a vanished withheld one has become: it holds them all back.
"""

from collections.abc import Iterable
from functools import cache, partial

from bianmu.ingest.changes import Changes, mention
from bianmu.ingest.privacy.lookalikes import lookalikes, rewritten
from bianmu.model.namespaces import BM
from bianmu.model.phrases import Phrase
from bianmu.model.text import excerpt
from bianmu.store import doubts, entries, links, records, resources, withholding
from bianmu.store.decisions import decided_in
from bianmu.store.history import Action
from bianmu.store.profiles import stored_profile
from bianmu.store.rows import Db
from bianmu.store.withholding import Restriction

_SLUGS_NAMED = 3


def some_iris(db: Db, named: Iterable[int]) -> str:
    """Name the first few of some resources, for a message."""
    ordered = sorted(named)
    iris = [f"resource/{resources.slug_of(db, resource)}" for resource in ordered[:_SLUGS_NAMED]]
    return ", ".join(iris) + (", …" if len(ordered) > _SLUGS_NAMED else "")


def outermost(db: Db, among: set[int]) -> set[int]:
    """Leave out the resources whose parents are among them too."""
    return {resource for resource in among if resources.get(db, resource).parent not in among}


def _name(db: Db, resource: int) -> str:
    return mention(records.versions(db, resource)[0].record)


def _hold_back(changes: Changes, added: set[int], missing: set[int]) -> None:
    """Restrict each new record, unless it is withheld already and stays so for as long as the missing ones."""
    db = changes.db
    restrictions = {restriction for resource in missing for restriction in withholding.in_force(db, resource)}
    of_single_records = {restriction for restriction in restrictions if not restriction.by_source}
    count = 0
    for resource in sorted(added):
        in_force = withholding.in_force(db, resource)
        if not in_force or not in_force >= of_single_records:
            withholding.add(changes.journal, resource, {Restriction(by_write=changes.write)})
            changes.tell(Phrase.HELD_RECORD.fill(record=_name(db, resource), slug=resources.slug_of(db, resource)))
            count += 1
    if count:
        changes.tell(Phrase.HELD_BACK.fill(count=count, write=changes.write))


def _withhold_like(changes: Changes, resource: int, other: int, name: str) -> None:
    db = changes.db
    more = withholding.in_force(db, other) - withholding.in_force(db, resource)
    if more:
        withholding.add(changes.journal, resource, more)
        slug, other_slug = resources.slug_of(db, resource), resources.slug_of(db, other)
        changes.tell(Phrase.WITHHELD_LIKE.fill(record=name, slug=slug, other=f"resource/{other_slug}"))


def _withhold_lookalikes(changes: Changes, added: set[int], changed: set[int], missing: set[int]) -> None:
    """Withhold what names a withheld record's IRI, or looks like one. Holding back sees to those that are missing."""
    db = changes.db
    withheld = set(withholding.restricted(db)) - added
    found = {doubt.new: doubt.old for doubt in doubts.of_write(db, changes.write) if doubt.old not in missing}
    public = {resource for resource in added if not withholding.own(db, resource)}
    found |= lookalikes(changes, public, withheld - missing)
    found |= lookalikes(changes, changed, withheld)
    for resource, other in found.items():
        if resource in added or resource in changed:
            _withhold_like(changes, resource, other, _name(db, resource))


def _withhold_unchanged_segments(changes: Changes, added: set[int], missing: set[int]) -> None:
    """Keep a withheld segment withheld if it comes unchanged in a parent that has a new IRI."""
    db = changes.db
    segments = [
        resource for resource in missing if resources.get(db, resource).parent and withholding.own(db, resource)
    ]
    by_content = {content: segment for segment in segments for content in entries.contents_of(db, segment)}
    if not by_content:
        return
    for resource in sorted(added):
        for content in entries.contents_of(db, resource) & by_content.keys():
            _withhold_like(changes, resource, by_content[content], _name(db, resource))


def tell_lifted_doubts(changes: Changes, write: int) -> None:
    """Name the records that a write had held back, that are now public, and that may be withheld ones."""
    db = changes.db
    for doubt in doubts.of_write(db, write):
        new = resources.get(db, doubt.new)
        if new.source is not None and withholding.in_force(db, doubt.old) and not withholding.in_force(db, new.id):
            other = resources.slug_of(db, doubt.old)
            changes.tell(Phrase.LIFTED_DOUBT.fill(record=_name(db, new.id), other=other, slug=new.slug))


def protect_withheld(changes: Changes) -> None:
    """Hold back what a write adds if it has lost a withheld record, and withhold what looks like an earlier one."""
    db = changes.db
    if changes.action not in (Action.LOAD, Action.REMOVE) or not withholding.any_withheld(db):
        return
    lost = {resource for resource, _ in changes.dropped - changes.continued if withholding.in_force(db, resource)}
    if lost:
        named = outermost(db, lost)
        changes.tell(Phrase.WITHHELD_REMOVED.fill(count=len(named), slugs=some_iris(db, named)))
    missing = lost | changes.lacking
    with_segments = set(changes.added()) - set(changes.successors.values())
    _withhold_unchanged_segments(changes, with_segments, missing)
    added = outermost(db, with_segments)
    retitled, redated = rewritten(changes)
    _withhold_lookalikes(changes, added, (retitled | redated) - changes.answered, missing)
    if missing:
        _hold_back(changes, added | (retitled & changes.kept_by_id), missing)


def _is_segment(db: Db, resource_id: int) -> bool:
    resource = resources.get(db, resource_id)
    level = stored_profile(db, resource.profile).levels.get(resource.level)
    return bool(level and level.is_segment)


def _decided_parts(db: Db) -> dict[int | None, set[int]]:
    """Return, by resource, the public top-level ones that a review has said are part of it."""
    parts: dict[int | None, set[int]] = {}
    for (slug, text), target in decided_in(db).relations.items():
        if part := links.public_top_with(db, slug, text, edge=BM + "partOf"):
            parts.setdefault(resources.id_of(db, target), set()).add(part)
    return parts


def withhold_parts(changes: Changes) -> bool:
    """Withhold each segment that names a withheld parent in another file, and tell whether there was any."""
    db = changes.db
    hidden = withholding.hidden_names(db)
    if not hidden:
        return False
    parts_by_key = cache(partial(links.public_tops_linking_to, db, edge=BM + "partOf"))
    decided_parts = _decided_parts(db)
    for whole, keys in hidden.items():
        parts = {part for key in keys for part in parts_by_key(key)} | decided_parts.get(whole, set())
        for part in sorted(parts):
            if _is_segment(db, part):
                _withhold_like(changes, part, whole, excerpt(resources.get(db, part).title, 30))
    return bool(withholding.flips(db))
