"""A set of records into another profile: each record first, and then what depends on them all."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from bianmu.crosswalk.account import Account, Missing
from bianmu.crosswalk.defaults import checked_defaults, fill_default
from bianmu.crosswalk.fates import Addition, Reason
from bianmu.crosswalk.internal import without_internal
from bianmu.crosswalk.links import Counterparts, name_lost_parents, retarget
from bianmu.crosswalk.routes import crosswalk
from bianmu.crosswalk.series import series_records
from bianmu.crosswalk.transfer import lose_all, transfer
from bianmu.graph.entailment import Entailments
from bianmu.graph.triples import Describer
from bianmu.model.profile import Level, Profile
from bianmu.model.record import WrittenRecord
from bianmu.model.rules import Rule
from bianmu.validation import engines
from bianmu.validation.checks import check, describe

_ROOTS_TO_A_BATCH = 500


def _all_records(roots: Iterable[WrittenRecord]) -> Iterator[WrittenRecord]:
    for root in roots:
        yield from root.walk()


def _may_hold(outer: Level, inner: Level) -> bool:
    return outer.rank < inner.rank or (outer.id == inner.id and inner.nests)


def _new_parent(source: WrittenRecord, level: Level, converted: Counterparts) -> WrittenRecord | None:
    """The nearest converted ancestor that may hold a record of that level."""
    ancestor = source.parent
    while ancestor:
        counterpart = converted.get(ancestor)
        if counterpart and _may_hold(counterpart.level, level):
            return counterpart
        ancestor = ancestor.parent
    return None


def _convert_each(roots: Iterable[WrittenRecord], profile: Profile, account: Account) -> Counterparts:
    converted: dict[WrittenRecord, WrittenRecord] = {}
    for source in _all_records(roots):
        walk = crosswalk(source.profile, profile)
        level = walk.level(source.level)
        if level is None:
            lose_all(source, account)
            continue
        record = WrittenRecord(
            profile, level, origin=source.origin, source_id=source.source_id, namespaced=source.namespaced
        )
        converted[source] = record
        transfer(walk, source, record, account)

        parent = _new_parent(source, level, converted)
        if parent:
            parent.adopt(record)
        kept_its_parent = source.parent in converted and converted[source.parent] is parent
        if source.parent and not kept_its_parent:
            account.added.append(Addition(source, Reason.MOVED, None, parent.title if parent else ""))
    return converted


def _missing(roots: Sequence[WrittenRecord], profile: Profile) -> list[Missing]:
    """The mandatory elements that validation finds empty."""
    describer = Describer(profile, Entailments())
    engine = engines.choose(None)
    counts: Counter[tuple[str, str]] = Counter()
    for start in range(0, len(roots), _ROOTS_TO_A_BATCH):
        batch = describe(_all_records(roots[start : start + _ROOTS_TO_A_BATCH]), describer)
        for findings in check(batch, describer, engine):
            required = [finding for finding in findings if finding.rule == Rule.REQUIRED]
            lacked = [(finding.element or "", finding.clause or "") for finding in required]
            # A record counts once, however many of its groups lack the element.
            counts.update(dict.fromkeys(lacked, 1))
    return [Missing(element, clause, records) for (element, clause), records in counts.items()]


def convert_lineage(record: WrittenRecord, profile: Profile) -> WrittenRecord | None:
    """One record, converted along with its ancestors. None if the profile has no level for it."""
    root = record
    while root.parent:
        root = root.parent
    return _convert_each([root], profile, Account()).get(record)


def convert(
    roots: Sequence[WrittenRecord], profile: Profile, defaults: Mapping[str, str], *, internal: bool = True
) -> tuple[list[WrittenRecord], Account]:
    """The top-level records in the profile, and the account of every value. The defaults are texts by label."""
    defaults = checked_defaults(profile, defaults)
    account = Account()
    if not internal:
        roots = [without_internal(root, account) for root in roots]
    converted = _convert_each(roots, profile, account)
    series = series_records(converted.values(), profile, account)
    retarget(_all_records(roots), converted, series, account)
    name_lost_parents(converted, account)
    for record in converted.values():
        for label, text in defaults.items():
            fill_default(record, label, text, account)
    result = series + [record for record in converted.values() if record.parent is None]
    account.missing = _missing(result, profile)
    return result, account
