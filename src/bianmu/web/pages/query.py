"""The page for writing and running queries, and what its editor asks as the reader types."""

from functools import partial
from typing import Any, NamedTuple

from fastapi import APIRouter, Request, Response

from bianmu.model.errors import BianmuError, UsageError
from bianmu.model.namespaces import PREFIXES
from bianmu.query import sparql
from bianmu.query.faults import QuerySyntaxError
from bianmu.query.library import Question, library
from bianmu.store.snapshot import graph_of
from bianmu.web.downloads import attachment
from bianmu.web.errors import HttpError, fit_to_show, not_found
from bianmu.web.jobs import queries
from bianmu.web.jobs.queries import Query
from bianmu.web.pages import completion, wording
from bianmu.web.pages.results import shown_table
from bianmu.web.request import SiteRequest, reading_catalog
from bianmu.web.site import Site, edition_of, query_of, site_of

router = APIRouter(include_in_schema=False)
_AROUND_FAULT = 60  # characters of its line that are shown on either side


class Fault(NamedTuple):
    """The line of a syntax error, in two."""

    before: str
    after: str


def _chosen_question(http: Request) -> Question | None:
    name = http.query_params.get("name")
    if name is None:
        return None
    if name not in library():
        raise not_found()
    return library()[name]


def _parameter_values(http: Request, question: Question | None) -> dict[str, str]:
    if question is None:
        return {}
    return {name: http.query_params.get(f"${name}", default).strip() for name, default in question.parameters.items()}


def _with_values(http: Request, question: Question, values: dict[str, str]) -> str:
    edition = edition_of(http)
    with graph_of(edition) as store:
        ask = partial(sparql.run, store, base=edition.base, internal=site_of(http).internal)
        return question.query(ask, values, edition.base)


def _download(site: Site, query: Query, wanted: str | None) -> Response | None:
    if wanted == "csv":
        return attachment(site.run_query(queries.csv_for_excel, query), "results.csv")
    if wanted == "json":
        return attachment(site.run_query(queries.answer, query, "application/json").body, "results.json")
    return None


def _status(error: BianmuError | None) -> int:
    if error is None:
        return 200
    if isinstance(error, HttpError):
        return error.status
    if isinstance(error, UsageError):
        return 400
    return 503


def _fault(text: str, error: BianmuError | None) -> Fault | None:
    if not isinstance(error, QuerySyntaxError):
        return None
    line = "".join(text.split("\n")[error.line - 1 : error.line]).rstrip("\r")
    place = error.column - 1
    return Fault(line[:place][-_AROUND_FAULT:], line[place:][:_AROUND_FAULT])


def _by_theme(lang: str) -> dict[str, list[Question]]:
    questions = library().values()
    themes = wording.labels("themes", lang)
    return {name: [one for one in questions if one.theme == theme] for theme, name in themes.items()}


@router.get("/query")
def query_page(http: Request) -> Response:
    site = site_of(http)
    question = _chosen_question(http)
    values = _parameter_values(http, question)
    text = question.text if question else http.query_params.get("query", "")
    table = None
    suggestions = {}
    failure = None
    try:
        if question:
            text = _with_values(http, question, values)
        query = query_of(http, text)
        if download := _download(site, query, http.query_params.get("download")):
            return download
        if text.strip():
            table = site.run_query(queries.table, query)
        if question and table and not table.rows:
            suggestions = site.run_query(queries.suggestions, query, question.name, values)
    except BianmuError as error:
        failure = fit_to_show(error)
    # The catalogue is opened only now, so that a query that waits or runs holds no snapshot here.
    with reading_catalog(http) as request:
        return request.render(
            "query.html",
            _status(failure),
            themes=_by_theme(request.lang),
            question=question,
            values=values,
            parameter_names=wording.labels("columns", request.lang),
            suggestions=suggestions,
            text=text,
            table=shown_table(request, table) if table else None,
            problem=failure.message(request.lang) if failure else "",
            fault=_fault(text, failure),
            prefixes=PREFIXES,
        )


def _checked(request: SiteRequest, text: str) -> dict[str, Any]:
    try:
        request.site.pool.run(queries.check_syntax, query_of(request.http, text))
    except QuerySyntaxError as error:
        return {"problem": error.message(request.lang), "line": error.line, "column": error.column}
    except UsageError as error:
        return {"problem": error.message(request.lang)}
    return {}


@router.get("/query/assist")
def assist(http: Request) -> dict[str, Any]:
    """For the editor alone, so its parameters and answers may change with it."""
    if text := http.query_params.get("check"):
        return _checked(SiteRequest(http), text)
    with reading_catalog(http) as request:
        offers = completion.offers(request, http.query_params.get("complete", ""))
        return {"offers": [offer._asdict() for offer in offers]}
