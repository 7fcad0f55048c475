"""The page that checks a file. Nothing is stored: the file travels back in the page, for the downloads."""

import base64
import binascii
from pathlib import PureWindowsPath

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.datastructures import FormData

from bianmu.formats.sources import WRITTEN, Source
from bianmu.model import finding
from bianmu.model.errors import BianmuError
from bianmu.model.limits import MB
from bianmu.model.text import excerpt
from bianmu.web.downloads import attachment
from bianmu.web.errors import Refusal, upload_too_large
from bianmu.web.jobs import uploads as tasks
from bianmu.web.request import Site, Visit, visiting

router = APIRouter(include_in_schema=False)


def _page(visit: Visit, status: int = 200, **values: object) -> Response:
    empty = {
        "problem": "",
        "upload": None,
        "chosen": "",
        "profiles": visit.profiles(),
        "formats": list(WRITTEN),
        "finding": finding,
    }
    return visit.render("check.html", status, **(empty | values))


@router.get("/check")
def form(request: Request) -> Response:
    with visiting(request) as visit:
        return _page(visit)


async def _file(form: FormData, field: str) -> tuple[str, bytes]:
    """A file as first uploaded, or as the results page sends it back."""
    given = form.get(field) or ""
    if not isinstance(given, str):
        return given.filename or "", await given.read()
    try:
        return str(form.get("name", "")), base64.b64decode(given)
    except (binascii.Error, ValueError):
        raise Refusal(400, "The file did not arrive whole; choose it again.", "文件未完整送达，请重新选择。") from None


def _act(request: Request, fields: dict[str, str], name: str, data: bytes, mapping: bytes) -> Response:
    with visiting(request) as visit:
        jobs, profiles, chosen = visit.site.jobs, visit.profiles(), fields.get("profile", "")
        path = PureWindowsPath(excerpt(name[-120:], 121))
        upload = tasks.Upload(Source(path.name, data), profiles.get(chosen), mapping)
        action, target, form = fields.get("action"), profiles.get(fields.get("to", "")), fields.get("format", "")
        try:
            if len(data) > visit.site.settings.upload_mb * MB:
                raise upload_too_large(visit.site.settings.upload_mb)
            if (
                not path.name
                or (chosen and not upload.profile)
                or (action in ("convert", "losses") and not (target and form in WRITTEN))
            ):
                raise Refusal(
                    400,
                    "Choose a file, and a profile and format from the lists.",
                    "请选择文件，并从列表中选择规范和格式。",
                )
            if action == "mark":
                return attachment(jobs.run(tasks.marked, upload, visit.lang), f"{path.stem}-checked.xlsx")
            if action == "losses" and target:
                return attachment(
                    jobs.run(tasks.converted, upload, target, action, visit.lang),
                    f"{path.stem}-{target.id}-losses.xlsx",
                )
            if action == "convert" and target:
                return attachment(
                    jobs.run(tasks.converted, upload, target, form, visit.lang),
                    f"{path.stem}-{target.id}{WRITTEN[form]}",
                )
            records, causes = jobs.run(tasks.check, upload)
        except BianmuError as error:
            return _page(
                visit,
                error.status if isinstance(error, Refusal) else 400,
                problem=error.message(visit.lang),
                chosen=chosen,
            )
        carried = {
            "name": path.name,
            "profile": chosen,
            "file": base64.b64encode(data).decode(),
            "mapping": base64.b64encode(mapping).decode(),
        }
        return _page(visit, upload=carried, records=records, causes=causes, chosen=chosen)


@router.post("/check")
async def check(request: Request) -> Response:
    site: Site = request.app.state.site
    async with request.form(
        max_files=2, max_fields=10, max_part_size=int(2 * site.settings.upload_mb * MB) + MB
    ) as form:
        (name, data), (_, mapping) = await _file(form, "file"), await _file(form, "mapping")
        fields = {key: value for key, value in form.items() if isinstance(value, str)}
    return await run_in_threadpool(_act, request, fields, name, data, mapping)
