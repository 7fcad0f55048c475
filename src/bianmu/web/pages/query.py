"""The page for writing and running queries."""

from fastapi import APIRouter, Request, Response

from bianmu.model.errors import BianmuError, UsageError
from bianmu.model.namespaces import PREFIXES, short
from bianmu.query.library import Question, library
from bianmu.query.parameters import bind
from bianmu.web.downloads import attachment
from bianmu.web.errors import HttpError, fit_to_show, not_found
from bianmu.web.jobs import queries
from bianmu.web.request import reading_catalog
from bianmu.web.site import Site, site_of

router = APIRouter(include_in_schema=False)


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
    return {name: http.query_params.get(f"${name}", default) for name, default in question.parameters.items()}


def _download(site: Site, text: str, wanted: str | None) -> Response | None:
    if wanted == "csv":
        return attachment(site.pool.run(queries.csv_for_excel, site.accept_query(text)), "results.csv")
    if wanted == "json":
        answer = site.pool.run(queries.answer, site.accept_query(text), "application/json")
        return attachment(answer.body, "results.json")
    return None


def _status(error: BianmuError | None) -> int:
    if error is None:
        return 200
    if isinstance(error, HttpError):
        return error.status
    if isinstance(error, UsageError):
        return 400
    return 503


@router.get("/query")
def query_page(http: Request) -> Response:
    site = site_of(http)
    question = _chosen_question(http)
    values = _parameter_values(http, question)
    text = question.text if question else http.query_params.get("query", "")
    table = None
    failure = None
    try:
        text = bind(text, values)
        if download := _download(site, text, http.query_params.get("download")):
            return download
        if text.strip():
            table = site.pool.run(queries.table, site.accept_query(text))
    except BianmuError as error:
        failure = fit_to_show(error)
    # The catalogue is opened only now, so that a query that waits or runs holds no snapshot here.
    with reading_catalog(http) as request:
        return request.render(
            "query.html",
            _status(failure),
            library=library(),
            question=question,
            values=values,
            text=text,
            table=table,
            problem=failure.message(request.lang) if failure else "",
            short=short,
            prefixes=PREFIXES,
        )
