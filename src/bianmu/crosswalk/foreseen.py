"""The findings that converted records will have when they are checked."""

from collections.abc import Iterator

from bianmu.crosswalk.batch import Batch, all_records
from bianmu.crosswalk.finder import Finder, plain_describer
from bianmu.model.finding import Finding, locate
from bianmu.model.namespaces import BM
from bianmu.model.profile import Profile
from bianmu.model.record import Remark
from bianmu.model.rules import Rule
from bianmu.validation import engines
from bianmu.validation.checks import Described, check, describe


def _ambiguous_links(described: Described, number: int, finder: Finder) -> Iterator[Finding]:
    ontology = described.record.profile.ontology
    for edge, key, text in described.description.links:
        names_a_collection = bool(ontology.value(edge, BM + "standIn"))
        if len(finder.candidates(number, edge, text, collection=names_a_collection)) > 1:
            yield locate(described.record, Remark(Rule.AMBIGUOUS_LINK, key, text))


def foreseen_findings(batch: Batch, profile: Profile, finder: Finder) -> Iterator[list[Finding]]:
    """Each record's. The finder has all the converted records."""
    describer = plain_describer(profile)
    numbers = {record: batch.numbers[source] for source, record in batch.converted.items()}
    described = describe(all_records(batch.roots), describer)
    for one, findings in zip(described, check(described, describer, engines.choose(None)), strict=True):
        yield [*findings, *_ambiguous_links(one, numbers[one.record], finder)]
