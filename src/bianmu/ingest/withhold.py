"""Giving and lifting the orders that make whole records internal."""

from bianmu.ingest.targets import Target
from bianmu.ingest.transaction import Transaction
from bianmu.ingest.whereabouts import lies_in, linked_files
from bianmu.model.errors import CatalogError
from bianmu.model.phrases import Phrase
from bianmu.store import entries, resources, sources, withholding
from bianmu.store.resources import Resource
from bianmu.store.rows import Db
from bianmu.store.sources import StoredSource
from bianmu.store.withholding import Order


def set_folders(write: Transaction, folders: set[str]) -> None:
    if folders != set(withholding.folders(write.db)):
        write.keep_setting(withholding.FOLDERS)
        withholding.store_folders(write.db, folders)


def _as_it_now_is(db: Db, resource: Resource) -> Resource:
    """An IRI that redirects stands for the one that it leads to."""
    while resource.successor:
        resource = resources.get(db, resource.successor)
    return resource


def withhold_source(write: Transaction, source: StoredSource) -> None:
    write.update.put_source(source._replace(withheld=True))
    if source.decides:
        write.ledger.tell(Phrase.DECISIONS_WITHHELD.fill(file=source.name))
    for resource, outline in entries.outlines(write.db, source.id).items():
        if outline.parent is None:
            withholding.add_orders(write.ledger.journal, resource, {Order(by_source=source.id)})


def _sources(db: Db, target: Target) -> list[StoredSource]:
    """A folder's include those that links in it lead to."""
    linked = (sources.at_path(db, path) for path in linked_files(target.path))
    return [*target.sources, *filter(None, linked)]


def withhold(write: Transaction, target: Target) -> None:
    if target.resource:
        resource = _as_it_now_is(write.db, target.resource)
        withholding.add_orders(write.ledger.journal, resource.id, {Order(by_resource=resource.id)})
        return
    found = _sources(write.db, target)
    for source in found:
        withhold_source(write, source)
    if not found:
        write.ledger.tell(Phrase.NO_SOURCES_YET.fill(folder=target.path))
    is_file = any(source.path == target.path for source in target.sources)
    if not is_file:
        set_folders(write, {*withholding.folders(write.db), target.path})


def _lift_order(write: Transaction, order: Order) -> None:
    for resource in withholding.under_order(write.db, order):
        withholding.set_orders(write.ledger.journal, resource, withholding.orders(write.db, resource) - {order})


def _lift_resource(write: Transaction, resource: Resource) -> None:
    """Also what followed it, and what it had only followed. A withheld source that holds it still binds it."""
    for order in withholding.orders(write.db, resource.id):
        is_its_own = (
            order.by_resource and _as_it_now_is(write.db, resources.get(write.db, order.by_resource)) == resource
        )
        if is_its_own:
            _lift_order(write, order)
    holding = (sources.get(write.db, holder.source) for holder in entries.sources_holding(write.db, resource.id))
    binding = {Order(by_source=source.id) for source in holding if source and source.withheld}
    withholding.set_orders(write.ledger.journal, resource.id, withholding.orders(write.db, resource.id) & binding)


def lift(write: Transaction, target: Target) -> None:
    if target.resource:
        _lift_resource(write, _as_it_now_is(write.db, target.resource))
        return
    for source in _sources(write.db, target):
        write.update.put_source(source._replace(withheld=False))
        _lift_order(write, Order(by_source=source.id))
    set_folders(write, {folder for folder in withholding.folders(write.db) if not lies_in(folder, target.path)})


def _order_name(db: Db, order: Order) -> str:
    if source := sources.get(db, order.by_source):
        return source.path
    return f"resource/{resources.slug_of(db, order.by_resource)}"


def check_lifted(db: Db, written: str, target: Target) -> None:
    if not target.resource:
        return
    orders = withholding.orders_in_force(db, _as_it_now_is(db, target.resource).id)
    if orders:
        names = ", ".join(sorted(_order_name(db, order) for order in orders))
        raise CatalogError(
            f"{written} is withheld along with {names}. Lift that instead. Nothing was changed",
            f"{written} 随 {names} 一并撤下，请改为恢复后者。目录未作任何更改",
        )
