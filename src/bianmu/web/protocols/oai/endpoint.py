"""`/oai`: from a harvester's parameters to a verb's answer or an error."""

from urllib.parse import parse_qsl

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from lxml import etree

from bianmu.web.protocols.oai.arguments import Arguments, OaiError, is_well_formed, time_now
from bianmu.web.protocols.oai.nodes import add, envelope
from bianmu.web.protocols.oai.verbs import VERBS
from bianmu.web.request import reading_catalog

router = APIRouter(include_in_schema=False)
Parameters = list[tuple[str, str]]  # names and values, as `parse_qsl` gives them


def _verb_name(parameters: Parameters) -> str:
    names = [value for name, value in parameters if name == "verb"]
    if len(names) != 1 or names[0] not in VERBS:
        raise OaiError("badVerb", f"Give one verb of: {', '.join(VERBS)}.")
    return names[0]


def _arguments(verb_name: str, parameters: Parameters) -> Arguments:
    allowed = VERBS[verb_name].allowed
    arguments: Arguments = {}
    for name, value in parameters:
        if name == "verb":
            continue
        if name in arguments or name not in allowed or not is_well_formed(name, value):
            names = ", ".join(allowed) or "none"
            raise OaiError("badArgument", f"{verb_name} takes these, each once and well formed: {names}.")
        arguments[name] = value
    return arguments


def _respond(http: Request, parameters: Parameters) -> Response:
    # The time is taken before the snapshot, so nothing that this response lacks is dated before it.
    now = time_now()
    with reading_catalog(http) as request:
        root = envelope()
        add(root, "responseDate", now)
        echo = add(root, "request", request.site_address + "oai")
        try:
            verb_name = _verb_name(parameters)
            arguments = _arguments(verb_name, parameters)
            echo.attrib.update(dict(parameters))
            VERBS[verb_name].answer(request, add(root, verb_name), arguments)
        except OaiError as error:
            del root[root.index(echo) + 1 :]  # the unfinished answer
            if error.code == "badArgument":  # OAI-PMH 3.2: such a request is not echoed
                echo.attrib.clear()
            add(root, "error", error.message).set("code", error.code)
        return Response(etree.tostring(root, encoding="UTF-8", xml_declaration=True), media_type="text/xml")


@router.api_route("/oai", methods=["GET", "POST"])
async def oai(http: Request) -> Response:
    if http.method == "POST":
        encoded = await http.body()
    else:
        encoded = http.scope["query_string"]
    parameters = parse_qsl(encoded.decode("utf-8", "replace"), keep_blank_values=True)
    return await run_in_threadpool(_respond, http, parameters)
