"""OAI-PMH 2.0, for library harvesters."""

import re
from collections.abc import Callable
from datetime import UTC, datetime
from urllib.parse import parse_qsl, unquote

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from lxml import etree

from bianmu.model.namespaces import local_name
from bianmu.store import datestamps
from bianmu.store.datestamps import Change
from bianmu.web import documents
from bianmu.web.request import Visit, visiting

router = APIRouter(include_in_schema=False)
PAGE = 100
_OAI = "http://www.openarchives.org/OAI/2.0/"
_OAI_DC = _OAI + "oai_dc/"
_DC = "http://purl.org/dc/elements/1.1/"
_XSI = "http://www.w3.org/2001/XMLSchema-instance"
_SECONDS = "%Y-%m-%dT%H:%M:%SZ"
_SPEC = r"[A-Za-z0-9\-_.!~*'()]+"
# What the response's schema allows in the request that it echoes.
_SYNTAX = {
    "metadataPrefix": _SPEC,
    "set": f"{_SPEC}(:{_SPEC})*",
    "identifier": r"(?:[\w\-.~:/?@!$&'()*+,;=]|%[0-9A-Fa-f]{2})+",
    "resumptionToken": r"[\x20-\x7e]+",
    **dict.fromkeys(("from", "until"), r"[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?"),
}
_LISTING = ("metadataPrefix", "from", "until", "set", "resumptionToken")
Node = etree._Element
Arguments = dict[str, str]


class _Fault(Exception):
    """An OAI error: its code and its message."""


def _writable(text: str) -> str:
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f]", "", text)


def _add(parent: Node, tag: str, text: str | None = None, **attributes: str) -> Node:
    node = etree.SubElement(parent, f"{{{_OAI}}}{tag}", attributes)
    node.text = text and _writable(text)
    return node


def _header(visit: Visit, parent: Node, record: Change) -> None:
    header = _add(parent, "header", None, **({"status": "deleted"} if record.removed else {}))
    _add(header, "identifier", f"{visit.base}resource/{record.slug}")
    _add(header, "datestamp", record.time)
    _add(header, "setSpec", record.profile)


def _dublin_core(parent: Node, said: list[tuple[str, str]]) -> None:
    dc = etree.SubElement(parent, f"{{{_OAI_DC}}}dc", nsmap={"oai_dc": _OAI_DC, "dc": _DC})
    dc.set(f"{{{_XSI}}}schemaLocation", f"{_OAI_DC} {_OAI}oai_dc.xsd")
    for name, text in dict.fromkeys(said):
        etree.SubElement(dc, f"{{{_DC}}}{name}").text = _writable(text)


def _record(visit: Visit, parent: Node, record: Change) -> None:
    node, iri = _add(parent, "record"), f"{visit.base}resource/{record.slug}"
    _header(visit, node, record)
    if record.removed:
        return
    triples = documents.in_view(documents.with_names(visit, documents.own_triples(visit, iri)), "dc")
    said = [(local_name(t.predicate.value), t.object.value) for t in triples if str(t.subject) == f"<{iri}>"]  # type: ignore[union-attr]
    first = [("title", visit.label(iri))] if any(name == "title" for name, _ in said) else []
    _dublin_core(_add(node, "metadata"), [*first, ("identifier", iri), *sorted(said)])


def _identified(visit: Visit, identifier: str) -> Change:
    prefix = visit.base + "resource/"
    record = (
        datestamps.one(visit.db, unquote(identifier.removeprefix(prefix))) if identifier.startswith(prefix) else None
    )
    if record is None:
        raise _Fault("idDoesNotExist", "No record has this identifier.")
    return record


def _check_prefix(arguments: Arguments) -> None:
    if "metadataPrefix" not in arguments:
        raise _Fault("badArgument", "metadataPrefix is required.")
    if arguments["metadataPrefix"] != "oai_dc":
        raise _Fault("cannotDisseminateFormat", "The one format is oai_dc.")


def _identify(visit: Visit, node: Node, _: Arguments) -> None:
    _add(node, "repositoryName", visit.title)
    _add(node, "baseURL", visit.address + "oai")
    _add(node, "protocolVersion", "2.0")
    _add(node, "adminEmail", visit.site.settings.contact)
    _add(node, "earliestDatestamp", datestamps.extent(visit.db)[0])
    _add(node, "deletedRecord", "persistent")
    _add(node, "granularity", "YYYY-MM-DDThh:mm:ssZ")
    settings = visit.site.settings
    about = {"description": settings.description, "publisher": settings.publisher, "rights": settings.license}
    if said := [pair for pair in about.items() if pair[1]]:
        _dublin_core(_add(node, "description"), said)


def _formats(visit: Visit, node: Node, arguments: Arguments) -> None:
    if "identifier" in arguments:
        _identified(visit, arguments["identifier"])
    entry = _add(node, "metadataFormat")
    for tag, text in (("metadataPrefix", "oai_dc"), ("schema", _OAI + "oai_dc.xsd"), ("metadataNamespace", _OAI_DC)):
        _add(entry, tag, text)


def _sets(visit: Visit, node: Node, arguments: Arguments) -> None:
    if arguments:
        raise _Fault("badResumptionToken", "The sets come in one list.")
    for profile in visit.profiles().values():
        entry = _add(node, "set")
        _add(entry, "setSpec", profile.id)
        _add(entry, "setName", profile.name.say(visit.lang))


def _get_record(visit: Visit, node: Node, arguments: Arguments) -> None:
    if "identifier" not in arguments:
        raise _Fault("badArgument", "identifier is required.")
    _check_prefix(arguments)
    _record(visit, node, _identified(visit, arguments["identifier"]))


def _bounds(arguments: Arguments) -> tuple[str, str]:
    given = [arguments[name] for name in ("from", "until") if name in arguments]
    first = (arguments.get("from", "0001-01-01") + "T00:00:00Z")[:20]
    last = (arguments.get("until", "9999-12-31") + "T23:59:59Z")[:20]
    try:
        ordered = datetime.strptime(first, _SECONDS) <= datetime.strptime(last, _SECONDS)
    except ValueError:
        ordered = False
    if not ordered or len(set(map(len, given))) > 1:
        raise _Fault("badArgument", "from and until must be real dates of one granularity, in order.")
    return first, last


def _listing(write: Callable[[Visit, Node, Change], None]) -> Callable[[Visit, Node, Arguments], None]:
    def verb(visit: Visit, node: Node, arguments: Arguments) -> None:
        # A token holds the whole request and the last id, so it outlives restarts and loads.
        if token := arguments.get("resumptionToken"):
            if len(arguments) > 1:
                raise _Fault("badArgument", "resumptionToken must come alone.")
            if not (resumed := re.fullmatch(r"([0-9]{1,15}),([^,]{20}),([^,]{20}),([a-z0-9-]*)", token)):
                raise _Fault("badResumptionToken", "This is not one of our tokens.")
            after, first, last, profile = resumed.groups()
        else:
            after, (first, last), profile = "0", _bounds(arguments), arguments.get("set", "")
            _check_prefix(arguments)
        records = datestamps.page(visit.db, int(after), PAGE + 1, first=first, last=last, profile=profile)
        if not records:
            raise _Fault("noRecordsMatch", "No record matches.")
        for record in records[:PAGE]:
            write(visit, node, record)
        if len(records) > PAGE or token:
            _add(
                node,
                "resumptionToken",
                f"{records[PAGE - 1].id},{first},{last},{profile}" if len(records) > PAGE else None,
            )

    return verb


_VERBS: dict[str, tuple[Callable[[Visit, Node, Arguments], None], tuple[str, ...]]] = {
    "Identify": (_identify, ()),
    "ListMetadataFormats": (_formats, ("identifier",)),
    "ListSets": (_sets, ("resumptionToken",)),
    "GetRecord": (_get_record, ("identifier", "metadataPrefix")),
    "ListIdentifiers": (_listing(_header), _LISTING),
    "ListRecords": (_listing(_record), _LISTING),
}


def _answer(visit: Visit, root: Node, echo: Node, pairs: list[tuple[str, str]]) -> None:
    verbs = [value for name, value in pairs if name == "verb"]
    if len(verbs) != 1 or verbs[0] not in _VERBS:
        raise _Fault("badVerb", f"Give one verb of: {', '.join(_VERBS)}.")
    handle, allowed = _VERBS[verbs[0]]
    arguments = {name: value for name, value in pairs if name != "verb"}
    if len(arguments) != len(pairs) - 1 or not all(
        n in allowed and re.fullmatch(_SYNTAX[n], v) for n, v in arguments.items()
    ):
        raise _Fault(
            "badArgument", f"{verbs[0]} takes these, each once and well formed: {', '.join(allowed) or 'none'}."
        )
    echo.attrib.update(dict(pairs))
    handle(visit, _add(root, verbs[0]), arguments)


def _respond(request: Request, pairs: list[tuple[str, str]]) -> Response:
    # The time is taken before the snapshot, so nothing that this response lacks is dated before it.
    now = datetime.now(UTC).strftime(_SECONDS)
    with visiting(request) as visit:
        root = etree.Element(f"{{{_OAI}}}OAI-PMH", nsmap={None: _OAI, "xsi": _XSI})  # type: ignore[dict-item]
        root.set(f"{{{_XSI}}}schemaLocation", f"{_OAI} {_OAI}OAI-PMH.xsd")
        _add(root, "responseDate", now)
        echo = _add(root, "request", visit.address + "oai")
        try:
            _answer(visit, root, echo, pairs)
        except _Fault as fault:
            del root[2:]
            if fault.args[0] == "badArgument":
                echo.attrib.clear()
            _add(root, "error", fault.args[1], code=fault.args[0])
        return Response(etree.tostring(root, encoding="UTF-8", xml_declaration=True), media_type="text/xml")


@router.api_route("/oai", methods=["GET", "POST"])
async def oai(request: Request) -> Response:
    encoded = await request.body() if request.method == "POST" else request.scope["query_string"]
    return await run_in_threadpool(
        _respond, request, parse_qsl(encoded.decode("utf-8", "replace"), keep_blank_values=True)
    )
