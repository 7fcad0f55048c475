"""Giving and lifting the restrictions that make whole records internal."""

from bianmu.ingest.changes import Changes
from bianmu.ingest.privacy.check import tell_lifted_doubts
from bianmu.ingest.sources.paths import lies_in, linked_files
from bianmu.ingest.targets import Target
from bianmu.model.errors import CatalogError
from bianmu.model.phrases import Phrase
from bianmu.store import entries, resources, sources, withholding
from bianmu.store.database import setting
from bianmu.store.journal import Subject
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource
from bianmu.store.withholding import Restriction


def set_folders(changes: Changes, folders: set[str]) -> None:
    if folders != set(withholding.folders(changes.db)):
        changes.journal.keep(Subject.SETTING, withholding.FOLDERS, setting(changes.db, withholding.FOLDERS))
        withholding.store_folders(changes.db, folders)


def _as_it_now_is(db: Db, resource: int) -> int:
    """An IRI that redirects stands for the one that it leads to."""
    return resources.following_redirects(db, resources.get(db, resource)).id


def withhold_source(changes: Changes, source: StoredSource) -> None:
    changes.put_source(source._replace(withheld=True))
    if source.decides:
        changes.tell(Phrase.DECISIONS_WITHHELD.fill(file=source.name))
    for resource, outline in entries.outlines(changes.db, source.id).items():
        if outline.parent is None:
            withholding.add(changes.journal, resource, {Restriction(by_source=source.id)})


def _sources(db: Db, target: Target) -> list[StoredSource]:
    """Return a path's sources, which for a folder include those that links in it lead to."""
    linked = (sources.at_path(db, path) for path in linked_files(target.path))
    return [*target.sources, *filter(None, linked)]


def withhold(changes: Changes, target: Target) -> None:
    if target.resource:
        resource = _as_it_now_is(changes.db, target.resource.id)
        withholding.add(changes.journal, resource, {Restriction(by_resource=resource)})
        return
    found = _sources(changes.db, target)
    for source in found:
        withhold_source(changes, source)
    if not found:
        changes.tell(Phrase.NO_SOURCES_YET.fill(folder=target.path))
    is_file = any(source.path == target.path for source in target.sources)
    if not is_file:
        set_folders(changes, {*withholding.folders(changes.db), target.path})


def _lift_everywhere(changes: Changes, restriction: Restriction) -> None:
    for resource in withholding.under(changes.db, restriction):
        withholding.replace(changes.journal, resource, withholding.own(changes.db, resource) - {restriction})


def _lift_resource(changes: Changes, resource: int) -> None:
    """Lift a record's restriction, also from the records that inherited it. That of a withheld source stays."""
    db = changes.db
    for restriction in withholding.own(db, resource):
        if restriction.by_resource and _as_it_now_is(db, restriction.by_resource) == resource:
            _lift_everywhere(changes, restriction)
    holding = (sources.get(db, holder.source) for holder in entries.sources_holding(db, resource))
    binding = {Restriction(by_source=source.id) for source in holding if source and source.withheld}
    withholding.replace(changes.journal, resource, withholding.own(db, resource) & binding)


def lift(changes: Changes, target: Target) -> None:
    db = changes.db
    if target.write:
        _lift_everywhere(changes, Restriction(by_write=target.write))
        tell_lifted_doubts(changes, target.write)
        return
    if target.resource:
        _lift_resource(changes, _as_it_now_is(db, target.resource.id))
        return
    for source in _sources(db, target):
        changes.put_source(source._replace(withheld=False))
        _lift_everywhere(changes, Restriction(by_source=source.id))
    set_folders(changes, {folder for folder in withholding.folders(db) if not lies_in(folder, target.path)})


def _name(db: Db, restriction: Restriction) -> str:
    if restriction.by_write:
        return f"write/{restriction.by_write}"
    if source := sources.get(db, restriction.by_source):
        return source.path
    return f"resource/{resources.slug_of(db, restriction.by_resource)}"


def check_lifted(db: Db, written: str, target: Target) -> None:
    """Refuse to lift a record that its source or its parent keeps withheld."""
    if not target.resource:
        return
    in_force = withholding.in_force(db, _as_it_now_is(db, target.resource.id))
    if in_force:
        names = ", ".join(sorted(_name(db, restriction) for restriction in in_force))
        raise CatalogError(
            f"{written} is withheld along with {names}. Lift that instead. Nothing was changed",
            f"{written} 随 {names} 一并撤下，请改为恢复后者。目录未作任何更改",
        )
