"""What an error becomes: a page for a browser, and JSON or plain text for a program."""

from fastapi import Request, Response
from fastapi.responses import JSONResponse, PlainTextResponse, RedirectResponse

from bianmu.model.errors import BianmuError
from bianmu.web.errors import PastLastPage, fit_to_show, not_found, status_of
from bianmu.web.negotiation import HTML
from bianmu.web.request import SiteRequest


def _message_for_program(request: SiteRequest, problem: BianmuError) -> str:
    """In the language that was asked for, or else in both."""
    if "accept-language" in request.http.headers or "lang" in request.http.query_params:
        return problem.message(request.lang)
    return f"{problem.message('en')}\n{problem.message('zh')}"


def to_last_page(http: Request, error: Exception) -> Response:
    assert isinstance(error, PastLastPage)
    page = error.last_page if error.last_page > 1 else None
    return RedirectResponse(SiteRequest(http).here(page=page, lang=http.query_params.get("lang")), 303)


def _without_last_slash(request: SiteRequest) -> Response:
    query = request.http.scope["query_string"].decode("latin-1")
    return RedirectResponse(request.link(request.path.rstrip("/")) + (f"?{query}" if query else ""), 308)


def respond(http: Request, error: Exception) -> Response:
    request = SiteRequest(http)
    problem = fit_to_show(error) if isinstance(error, BianmuError) else not_found()  # the framework's own 404
    status = status_of(problem)
    if status == 404 and request.path.endswith("/"):
        return _without_last_slash(request)
    if HTML in http.headers.get("accept", ""):
        return request.render("problem.html", status, problem=problem.message(request.lang), code=status)
    message = _message_for_program(request, problem)
    headers = {"Retry-After": "5"} if status == 503 else {}
    if request.path.startswith("api/") or request.path == "health":
        return JSONResponse({"detail": message}, status, headers)
    return PlainTextResponse(message + "\n", status, headers)
