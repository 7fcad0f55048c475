"""The protocol's six verbs. Each fills in the node that has its name."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple
from urllib.parse import unquote

from bianmu.store import datestamps
from bianmu.store.datestamps import Datestamp, Span
from bianmu.store.settings import Settings
from bianmu.web.protocols.oai.arguments import Arguments, OaiError, check_prefix, selection_of, time_now
from bianmu.web.protocols.oai.nodes import (
    OAI_DC,
    OAI_DC_SCHEMA,
    DcValue,
    Node,
    add,
    add_dublin_core,
    add_headers,
    add_records,
)
from bianmu.web.request import CatalogRequest

_RECORDS_PER_RESPONSE = 100


class Verb(NamedTuple):
    answer: Callable[[CatalogRequest, Node, Arguments], None]
    allowed: tuple[str, ...]  # the arguments that it takes


def _identified(request: CatalogRequest, identifier: str) -> Datestamp:
    start, middle, slug = identifier.rpartition("resource/")
    if datestamp := datestamps.one(request.db, start + middle + unquote(slug), time_now()):
        return datestamp
    raise OaiError("idDoesNotExist", "No record has this identifier.")


def _identify(request: CatalogRequest, node: Node, _arguments: Arguments) -> None:
    settings = request.site.settings
    earliest = datestamps.extent(request.db).earliest
    add(node, "repositoryName", request.site_title)
    add(node, "baseURL", request.site_address + "oai")
    add(node, "protocolVersion", "2.0")
    add(node, "adminEmail", settings.contact.strip() or Settings.contact)
    add(node, "earliestDatestamp", earliest)
    add(node, "deletedRecord", "persistent")
    add(node, "granularity", "YYYY-MM-DDThh:mm:ssZ")
    about = [
        DcValue("description", settings.description),
        DcValue("publisher", settings.publisher),
        DcValue("rights", settings.license),
    ]
    if given := [value for value in about if value.text]:
        add_dublin_core(add(node, "description"), given)


def _list_formats(request: CatalogRequest, node: Node, arguments: Arguments) -> None:
    if "identifier" in arguments:
        _identified(request, arguments["identifier"])
    metadata_format = add(node, "metadataFormat")
    add(metadata_format, "metadataPrefix", "oai_dc")
    add(metadata_format, "schema", OAI_DC_SCHEMA)
    add(metadata_format, "metadataNamespace", OAI_DC)


def _list_sets(request: CatalogRequest, node: Node, arguments: Arguments) -> None:
    if "resumptionToken" in arguments:
        raise OaiError("badResumptionToken", "The sets come in one list.")
    for profile in request.profiles().values():
        set_node = add(node, "set")
        add(set_node, "setSpec", profile.id)
        add(set_node, "setName", profile.name.say(request.lang))


def _get_record(request: CatalogRequest, node: Node, arguments: Arguments) -> None:
    if "identifier" not in arguments:
        raise OaiError("badArgument", "identifier is required.")
    check_prefix(arguments)
    add_records(request, node, [_identified(request, arguments["identifier"])])


def _list(
    add_items: Callable[[CatalogRequest, Node, Sequence[Datestamp]], None],
    request: CatalogRequest,
    node: Node,
    arguments: Arguments,
) -> None:
    selection = selection_of(arguments)
    span = Span(time_now(), selection.first_time, selection.last_time)
    stamped = datestamps.page(request.db, selection.after, _RECORDS_PER_RESPONSE + 1, span, selection.profile_id)
    if not stamped:
        raise OaiError("noRecordsMatch", "No record matches.")
    listed = stamped[:_RECORDS_PER_RESPONSE]
    add_items(request, node, listed)
    if len(stamped) > len(listed):
        rest = selection._replace(after=listed[-1].place)
        add(node, "resumptionToken", rest.token())
    elif "resumptionToken" in arguments:
        add(node, "resumptionToken")  # an empty token ends a list that came in parts


_LIST_ARGUMENTS = ("metadataPrefix", "from", "until", "set", "resumptionToken")
VERBS = {
    "Identify": Verb(_identify, ()),
    "ListMetadataFormats": Verb(_list_formats, ("identifier",)),
    "ListSets": Verb(_list_sets, ("resumptionToken",)),
    "GetRecord": Verb(_get_record, ("identifier", "metadataPrefix")),
    "ListIdentifiers": Verb(partial(_list, add_headers), _LIST_ARGUMENTS),
    "ListRecords": Verb(partial(_list, add_records), _LIST_ARGUMENTS),
}
