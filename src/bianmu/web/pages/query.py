"""The page for writing and running queries."""

from fastapi import APIRouter, Request, Response

from bianmu.model.errors import BianmuError, UsageError
from bianmu.model.namespaces import PREFIXES, short
from bianmu.query import sparql
from bianmu.web.downloads import attachment
from bianmu.web.errors import Refusal, not_found, past_limit
from bianmu.web.jobs import queries as tasks
from bianmu.web.request import Page, Site, visiting

router = APIRouter()


def _asked(site: Site, query: str) -> tasks.Asked:
    if len(query) > site.settings.query_length:
        raise past_limit(413, "query_length", site.settings.query_length, "The query is too long", "查询过长")
    return tasks.Asked(site.folder, site.internal, site.settings.result_mb, query)


def _chosen(page: Page) -> tuple[sparql.Question | None, dict[str, str]]:
    parameters = page.request.query_params
    if "name" not in parameters:
        return None, {}
    if parameters["name"] not in sparql.library():
        raise not_found()
    question = sparql.library()[parameters["name"]]
    return question, {name: parameters.get(f"${name}", default) for name, default in question.parameters.items()}


@router.get("/query", include_in_schema=False)
def query_page(request: Request) -> Response:
    page = Page(request)
    (question, values), site = _chosen(page), page.site
    text, download = (
        question.text if question else request.query_params.get("query", ""),
        request.query_params.get("download"),
    )
    table, problem, status = None, "", 200
    try:
        text = sparql.bind(text, values)
        if download == "csv":
            return attachment(site.jobs.run(tasks.for_excel, _asked(site, text)), "results.csv")
        if download == "json":
            return attachment(site.jobs.run(tasks.answer, _asked(site, text), "application/json")[1], "results.json")
        table = site.jobs.run(tasks.table, _asked(site, text)) if text.strip() else None
    except BianmuError as error:
        problem = error.message(page.lang)
        status = error.status if isinstance(error, Refusal) else 400 if isinstance(error, UsageError) else 503
    with visiting(request) as visit:
        return visit.render(
            "query.html",
            status,
            library=sparql.library(),
            question=question,
            values=values,
            text=text,
            table=table,
            problem=problem,
            short=short,
            prefixes=PREFIXES,
        )
