"""Jobs done once on a made-up record, so that a worker has loaded what visitors' jobs need."""

import importlib
import io
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from bianmu.formats import registry, sources
from bianmu.formats.sources import Source
from bianmu.model.profile import Profile
from bianmu.model.profiles import builtin_profiles
from bianmu.model.record import Value, WrittenRecord
from bianmu.store.profiles import stored_profile
from bianmu.store.snapshot import snapshot
from bianmu.web.jobs import queries, uploads
from bianmu.web.jobs.queries import Query
from bianmu.web.jobs.uploads import Upload

QUERY = 'SELECT ?r { ?r dcterms:title "示例" } LIMIT 1'
# These are imported only when a value first needs them.
_LATE_MODULES = ("langcodes", "langcodes.data_dicts", "stdnum.isbn", "stdnum.isrc")


def sample(profile: Profile, format_name: str) -> Source:
    """A file of one record that has only a title."""
    record = WrittenRecord(profile, profile.default_level, [Value(min(profile.title_keys), "示例")])
    out = io.BytesIO()
    sources.write(profile, [record], format_name, out)
    return Source("sample" + registry.writable()[format_name].suffix, out.getvalue())


def load_vocabularies(profile: Profile) -> None:
    for element in profile.elements.values():
        if element.vocabulary:
            profile.vocabulary(element.vocabulary, element.term_list)


def _check_in_profile(folder: Path, profile_id: str) -> None:
    with snapshot(folder) as now:
        profile = stored_profile(now.db, profile_id)
    load_vocabularies(profile)
    uploads.check(Upload(sample(profile, "text"), profile, b""))


def _check_in_format(format_name: str) -> None:
    uploads.check(Upload(sample(builtin_profiles()[0], format_name), None, b""))


def steps(query: Query, profile_ids: Iterable[str]) -> list[Callable[[], object]]:
    """Short steps, since a job that comes during one must wait for its end."""
    return [
        partial(queries.table, query),
        *(partial(_check_in_profile, query.edition.folder, profile_id) for profile_id in profile_ids),
        *(partial(_check_in_format, format_name) for format_name in registry.writable()),
        *(partial(importlib.import_module, name) for name in _LATE_MODULES),
    ]
