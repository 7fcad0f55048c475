"""The page that checks a file. Nothing is stored: the file travels back in the page, for the downloads."""

import base64
from pathlib import PureWindowsPath
from typing import NamedTuple

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.datastructures import FormData

from bianmu.formats import registry
from bianmu.formats.sources import Source
from bianmu.formats.tabular.reader import UnrecognisedHeaders
from bianmu.formats.tabular.suggestion.choice import Suggestion
from bianmu.formats.tabular.suggestion.options import Option, element_options, role_options, value_of
from bianmu.formats.tabular.suggestion.survey import MOST_COLUMNS
from bianmu.model import finding
from bianmu.model.errors import BianmuError, InputError
from bianmu.model.limits import MB
from bianmu.model.rules import SEVERITIES, Rule, Severity
from bianmu.model.text import Text, excerpt
from bianmu.web.downloads import attachment
from bianmu.web.errors import HttpError, fit_to_show, status_of, upload_too_large
from bianmu.web.jobs import matching, uploads
from bianmu.web.jobs.uploads import Checked, Upload
from bianmu.web.request import CatalogRequest, reading_catalog
from bianmu.web.site import site_of
from bianmu.web.temporary import keep_folder_usable

router = APIRouter(include_in_schema=False)
_LONGEST_NAME = 120


class _File(NamedTuple):
    name: str
    data: bytes


class _Submission(NamedTuple):
    """The form as it was sent. A field that is missing is empty."""

    path: PureWindowsPath  # of this type, since either kind of slash may come before the name
    data: bytes
    mapping: bytes
    profile_id: str
    action: str  # which button was pressed
    target_id: str  # the profile to convert to
    format_name: str
    columns_of: str  # the profile that the form of columns was made for
    columns: list[str]  # and what it has for each

    def carried_fields(self) -> dict[str, str]:
        """What the results page holds in hidden fields, to send again."""
        return {
            "name": self.path.name,
            "profile": self.profile_id,
            "file": base64.b64encode(self.data).decode(),
            "mapping": base64.b64encode(self.mapping).decode(),
        }


class _Columns(NamedTuple):
    """The form in which a table's columns are matched to elements."""

    suggestion: Suggestion
    elements: list[Option]
    roles: list[Option]
    preview: list[list[matching.Line]]

    @property
    def values(self) -> set[str]:
        return {option.value for option in self.elements + self.roles}


async def _read_file(form: FormData, field: str) -> _File:
    """A file as first uploaded, or as the results page sends it back."""
    given = form.get(field) or ""
    if not isinstance(given, str):
        return _File(given.filename or "", await given.read())
    try:
        return _File(str(form.get("name", "")), base64.b64decode(given))
    except ValueError:
        raise HttpError(
            400, "The file did not arrive whole; choose it again.", "文件未完整送达，请重新选择。"
        ) from None


async def _read_form(http: Request) -> _Submission:
    largest_part = int(2 * site_of(http).settings.upload_mb * MB) + MB
    keep_folder_usable()  # a large part waits there
    async with http.form(max_files=2, max_fields=10 + MOST_COLUMNS, max_part_size=largest_part) as form:
        file = await _read_file(form, "file")
        mapping = await _read_file(form, "mapping")
        fields = {name: value for name, value in form.items() if isinstance(value, str)}
        columns = [value for value in form.getlist("column") if isinstance(value, str)]
    printable_name = excerpt(file.name[-_LONGEST_NAME:], _LONGEST_NAME + 1)
    return _Submission(
        path=PureWindowsPath(printable_name),
        data=file.data,
        mapping=mapping.data,
        profile_id=fields.get("profile", ""),
        action=fields.get("action", ""),
        target_id=fields.get("to", ""),
        format_name=fields.get("format", ""),
        columns_of=fields.get("columns_of", ""),
        columns=columns,
    )


def _incomplete() -> HttpError:
    return HttpError(
        400, "Choose a file, and a profile and format from the lists.", "请选择文件，并从列表中选择规范和格式。"
    )


def _upload(request: CatalogRequest, sent: _Submission) -> Upload:
    upload_mb = request.site.settings.upload_mb
    if len(sent.data) > upload_mb * MB:
        raise upload_too_large(upload_mb)
    profile = request.profiles().get(sent.profile_id)
    if not sent.path.name or (sent.profile_id and profile is None):
        raise _incomplete()
    return Upload(Source(sent.path.name, sent.data), profile, sent.mapping)


def _conversion_or_losses(request: CatalogRequest, sent: _Submission, upload: Upload) -> Response:
    target = request.profiles().get(sent.target_id)
    form = registry.writable().get(sent.format_name)
    if target is None or form is None:
        raise _incomplete()
    pool = request.site.pool
    stem = f"{sent.path.stem}-{target.id}"
    if sent.action == "losses":
        return attachment(pool.run(uploads.loss_report, upload, target, request.lang), f"{stem}-losses.xlsx")
    return attachment(pool.run(uploads.conversion, upload, target, form.name), stem + form.suffix)


def _problem(error: BianmuError, lang: str) -> str:
    if isinstance(error, UnrecognisedHeaders):  # whose message has as TOML what the form shows
        return Text("Its headers are not recognised, so it needs a mapping.", "无法识别表头，需要映射文件。").say(lang)
    return error.message(lang)


def _page(
    request: CatalogRequest,
    sent: _Submission | None = None,
    *,
    checked: Checked | None = None,
    error: BianmuError | None = None,
    columns: _Columns | None = None,
) -> Response:
    return request.render(
        "check.html",
        status_of(error) if error else 200,
        sent=sent,
        checked=checked,
        problem=_problem(error, request.lang) if error else "",
        columns=columns,
        value_of=value_of,
        excerpt=excerpt,
        profiles=request.profiles(),
        formats=list(registry.writable()),
        suffixes=" ".join(sorted(registry.readable_suffixes())),
        finding=finding,
        severities=SEVERITIES,
        Rule=Rule,
        Severity=Severity,
    )


def _match(request: CatalogRequest, sent: _Submission, upload: Upload) -> matching.Matched:
    """Choices that were made for another profile are dropped."""
    values = sent.columns if sent.columns_of == sent.profile_id else []
    return request.site.pool.run(matching.match, upload._replace(mapping=b""), values, request.lang)


def _columns(matched: matching.Matched, preview: list[list[matching.Line]]) -> _Columns:
    profile = matched.suggestion.profile
    return _Columns(matched.suggestion, element_options(profile), role_options(profile), preview)


def _matched_page(request: CatalogRequest, sent: _Submission, upload: Upload, refusal: BianmuError | None) -> Response:
    """The columns, and the file as it is read with them. The downloads then use that mapping too."""
    pool = request.site.pool
    matched = _match(request, sent, upload)
    sent = sent._replace(mapping=matched.toml.encode())
    upload = upload._replace(mapping=sent.mapping)
    try:
        columns = _columns(matched, pool.run(matching.preview, upload))
    except InputError as error:  # as when every column has been left out
        return _page(request, sent, error=error, columns=_columns(matched, []))
    return _page(request, sent, checked=pool.run(uploads.check, upload), error=refusal, columns=columns)


def _checked_page(request: CatalogRequest, sent: _Submission, upload: Upload) -> Response:
    try:
        checked = request.site.pool.run(uploads.check, upload)
    except UnrecognisedHeaders as refusal:
        return _matched_page(request, sent, upload, refusal)
    if upload.mapping or not checked.has_unknown_columns:
        return _page(request, sent, checked=checked)
    matched = _match(request, sent, upload)
    preview = request.site.pool.run(matching.preview, upload._replace(mapping=matched.toml.encode()))
    return _page(request, sent, checked=checked, columns=_columns(matched, preview))


def _act(request: CatalogRequest, sent: _Submission) -> Response:
    upload = _upload(request, sent)
    if sent.action == "mark":
        workbook = request.site.pool.run(uploads.marked_workbook, upload, request.lang)
        return attachment(workbook, f"{sent.path.stem}-checked.xlsx")
    if sent.action in ("convert", "losses"):
        return _conversion_or_losses(request, sent, upload)
    if sent.action == "mapping":
        return attachment(_match(request, sent, upload).toml.encode(), f"{sent.path.stem}.toml")
    if sent.action == "match":
        return _matched_page(request, sent, upload, None)
    return _checked_page(request, sent, upload)


def _respond(http: Request, sent: _Submission) -> Response:
    with reading_catalog(http) as request:
        try:
            return _act(request, sent)
        except BianmuError as error:
            return _page(request, sent, error=fit_to_show(error))


@router.get("/check")
def empty_form(http: Request) -> Response:
    with reading_catalog(http) as request:
        return _page(request)


@router.post("/check")
async def check(http: Request) -> Response:
    return await run_in_threadpool(_respond, http, await _read_form(http))
