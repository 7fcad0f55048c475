"""A set of records into another profile: levels, series, relations and defaults."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import cast

from bianmu.crosswalk.account import Account, Entry, Missing
from bianmu.crosswalk.routes import crosswalk
from bianmu.crosswalk.transfer import Transfer, lose_all
from bianmu.formats.assembly.draft import pieces, trim
from bianmu.formats.assembly.labels import resolve
from bianmu.formats.assembly.nesting import part_of_keys
from bianmu.graph.entailment import Entailments
from bianmu.graph.names import names, wanted
from bianmu.graph.triples import Describer
from bianmu.model.errors import UsageError
from bianmu.model.folding import title_key
from bianmu.model.namespaces import BM
from bianmu.model.profile import Element, Profile
from bianmu.model.record import NOWHERE, Value, WrittenRecord
from bianmu.model.text import Text
from bianmu.validation import engines
from bianmu.validation.checks import check, describe
from bianmu.values.reading import parse


def _holder(
    parent: WrittenRecord | None, unit: WrittenRecord, converted: dict[WrittenRecord, WrittenRecord]
) -> WrittenRecord | None:
    """The nearest converted ancestor that may hold the unit."""
    while parent:
        there = converted.get(parent)
        if there and (there.level.rank < unit.level.rank or (there.level.id == unit.level.id and unit.level.nests)):
            return there
        parent = parent.parent
    return None


def _convert_units(
    roots: Iterable[WrittenRecord], profile: Profile, account: Account
) -> dict[WrittenRecord, WrittenRecord]:
    converted: dict[WrittenRecord, WrittenRecord] = {}
    for source in (unit for root in roots for unit in root.walk()):
        walk = crosswalk(source.profile, profile)
        level = walk.level(source.level)
        if level is None:
            lose_all(source, account)
            continue
        unit = WrittenRecord(
            profile,
            level,
            [],
            source.origin,
            source.source_id,
            source.namespaced,
        )
        converted[source] = unit
        if holder := _holder(source.parent, unit, converted):
            holder.adopt(unit)
        Transfer(walk, source, unit, account).run()
        if source.parent and holder is not converted.get(source.parent, source):
            account.added.append(Entry(source, None, "derived", "moved", None, holder.title if holder else ""))
    return converted


def convert_lineage(unit: WrittenRecord, profile: Profile) -> WrittenRecord | None:
    """One unit, converted along with its ancestors. None if the profile has no level for it."""
    top = unit
    while top.parent:
        top = top.parent
    return _convert_units([top], profile, Account()).get(unit)


def _collections(
    converted: dict[WrittenRecord, WrittenRecord], profile: Profile, account: Account
) -> list[WrittenRecord]:
    """A record for each series, where the target has a level for one and the source had none."""
    level = next((level for level in profile.levels.values() if level.is_collection), None)
    if level is None:
        return []
    described = {title_key(unit.title) for unit in converted.values() if unit.level.is_collection}
    elements = {element.property: element for element in profile.at(level.id) if not element.group}
    series: dict[str, list[Entry]] = defaultdict(list)
    by_unit: dict[WrittenRecord, list[Entry]] = defaultdict(list)
    for entry in account.values:
        source = entry.unit.profile.elements.get(entry.value.key) if entry.value else None
        if (
            source
            and not source.internal
            and entry.reason != "no-value"
            and profile.ontology.value(source.property, BM + "ofSeries") in elements
        ):
            by_unit[entry.unit].append(entry)
    for unit, entries in by_unit.items():
        titles = unit.texts(unit.profile.keys_for(BM + "seriesTitle"))
        flat = not any(other.is_collection for other in unit.profile.levels.values())
        if titles and flat and not unit.level.is_segment and title_key(titles[0]) not in described:
            series[title_key(titles[0])] += entries
    made = []
    for entries in series.values():
        collection = WrittenRecord(profile, level)
        offered: dict[Element, dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
        for entry in entries:
            assert entry.value
            source = entry.unit.profile.elements[entry.value.key]
            target = elements[profile.ontology.value(source.property, BM + "ofSeries")]
            typed = parse(profile, target, entry.value.text, "", None, "")
            if typed.valid:
                offered[target][title_key(typed.text)].append(entry)
        for target, texts in offered.items():
            # Episodes that disagree about their series leave that value out.
            for agreeing in texts.values() if target.repeatable or len(texts) == 1 else ():
                text = parse(profile, target, cast(Value, agreeing[0].value).text, "", None, "").text
                collection.values.append(Value(target.key, text))
                account.added.append(Entry(collection, None, "derived", "series", target, text))
                for entry in (entry for entry in agreeing if entry.status == "lost"):
                    entry.status, entry.reason, entry.target, entry.text = "derived", "series", target, text
        collection.values.sort(key=lambda value: list(profile.elements).index(value.key))
        made.append(collection)
    return made


class _Finder:
    """Finds a written target among some records, as the linker would."""

    def __init__(self, units: Iterable[WrittenRecord]) -> None:
        self._index: dict[str, list[WrittenRecord]] = defaultdict(list)
        for unit in units:
            for key in names(unit):
                self._index[key].append(unit)

    def find(self, text: str, unit: WrittenRecord) -> WrittenRecord | None:
        matches = (
            [other for other in self._index.get(key, ())[:3] if other is not unit] for key in wanted(text, False)[0]
        )
        found = next(filter(None, matches), [])
        return found[0] if len(found) == 1 else None


def _retarget(
    sources: list[WrittenRecord],
    converted: dict[WrittenRecord, WrittenRecord],
    made: list[WrittenRecord],
    account: Account,
) -> None:
    """Keep each relation pointing at the record that it did, or at none.

    Its target may have lost the identifier that it was named by, gained a namesake, or had no level to go to.
    """
    relations = [entry for entry in account.values if entry.target and entry.target.kind == "relation"]
    if not relations:
        return
    before, after = _Finder(sources), _Finder([*converted.values(), *made])
    for entry in relations:
        assert entry.value and entry.target
        unit, was = converted[entry.unit], before.find(entry.value.text, entry.unit)
        meant, now = converted.get(was) if was else None, after.find(entry.text, unit)
        if meant:
            options = [entry.text, *meant.texts(meant.profile.identifier_keys), meant.title, meant.source_id]
        else:
            # With its target gone, a title tells a reader more than a code. A series' new record is a fair target.
            options, meant = [was.title if was else "", entry.text], now if now in made else None
        text = next((option for option in options if option and after.find(option, unit) is meant), None)
        old = (entry.target.key, entry.text)
        if text is None and now:
            unit.values = [value for value in unit.values if (value.key, value.text) != old]
            entry.status, entry.reason, entry.target, entry.text = "lost", "misleads", None, ""
        elif text is None:
            entry.status, entry.reason = "broadened", "unlinked"
        elif text != entry.text:
            unit.values = [v._replace(text=text, scheme="") if (v.key, v.text) == old else v for v in unit.values]
            entry.status, entry.reason, entry.text = "derived", "retargeted", text


def _name_lost_parents(converted: dict[WrittenRecord, WrittenRecord], account: Account) -> None:
    for source, unit in converted.items():
        own = [e for key in part_of_keys(unit.profile) if unit.level.id in (e := unit.profile.elements[key]).levels]
        if (
            source.parent
            and source.parent.title
            and not unit.parent
            and own
            and not unit.texts(part_of_keys(unit.profile))
        ):
            unit.values.append(Value(own[0].key, source.parent.title))
            account.added.append(Entry(source, None, "derived", "moved", own[0], source.parent.title))


def _fill(unit: WrittenRecord, label: str, text: str, account: Account) -> None:
    """Put a default where the element is empty. A label that several groups share fills only the mandatory ones."""
    elements = [e for e in resolve(unit.profile, unit.level.id, label).elements if unit.level.id in e.levels]
    for element in [e for e in elements if e.obligation == "M"] or elements[:1]:
        holders = [unit.values]
        if group := element.group:
            if all(value.key != group.key for value in unit.values) and (group.obligation == "M" or len(elements) == 1):
                unit.values.append(Value(group.key, "", NOWHERE, "", []))
            holders = [cast(list[Value], value.parts) for value in unit.values if value.key == group.key]
        for values in holders:
            if all(value.key != element.key for value in values):
                values += [Value(element.key, piece) for piece in pieces(unit.profile, element, text)]
                account.added.append(Entry(unit, None, "derived", "default", element, text))


def _checked_defaults(profile: Profile, defaults: Mapping[str, str]) -> dict[str, str]:
    for label, text in defaults.items():
        elements = resolve(profile, profile.default_level.id, label).elements
        if not elements or not trim(text) or not trim(text).isprintable():
            raise UsageError(
                f"--default {label}={text}: expected an element of {profile.id}, and a value for it",
                f"--default {label}={text}：应为 {profile.id} 的著录项及其取值",
            )
        element, typed = elements[0], parse(profile, elements[0], trim(text), "", None, "")
        allowed = profile.vocabulary(element.vocabulary, element.term_list).allowed if element.closed else None
        terms = (parse(profile, element, piece, "", None, "").datum for piece in pieces(profile, element, trim(text)))
        unlisted = allowed is not None and any(term and term.text not in allowed for term in terms)
        if why := (Text("it is not in the element's list", "不在规范词表中") if unlisted else typed.why):
            raise UsageError(f"--default {label}={text}: {why.say('en')}", f"--default {label}={text}：{why.say('zh')}")
    return {label: trim(text) for label, text in defaults.items()}


def _missing(roots: Sequence[WrittenRecord], profile: Profile) -> list[Missing]:
    describer, engine = Describer(profile, Entailments()), engines.choose(None)
    counts: Counter[tuple[str, str]] = Counter()
    for start in range(0, len(roots), 500):
        batch = describe((unit for root in roots[start : start + 500] for unit in root.walk()), describer)
        for findings in check(batch, describer, engine):
            counts.update({(f.element or "", f.clause or ""): 1 for f in findings if f.rule == "required"})
    return [Missing(*key, count) for key, count in counts.items()]


def convert(
    roots: Sequence[WrittenRecord], profile: Profile, defaults: Mapping[str, str]
) -> tuple[list[WrittenRecord], Account]:
    account, defaults = Account(), _checked_defaults(profile, defaults)
    converted = _convert_units(roots, profile, account)
    made = _collections(converted, profile, account)
    _retarget([unit for root in roots for unit in root.walk()], converted, made, account)
    _name_lost_parents(converted, account)
    for unit in converted.values():
        for label, text in defaults.items():
            _fill(unit, label, text, account)
    result = [*made, *(unit for unit in converted.values() if unit.parent is None)]
    account.missing = _missing(result, profile)
    return result, account
