"""Errors that know their HTTP status."""

from bianmu.model.errors import BianmuError, CatalogError
from bianmu.model.text import Text
from bianmu.store.database import Damaged


class HttpError(BianmuError):
    def __init__(self, status: int, en: str, zh: str) -> None:
        super().__init__(en, zh)
        self.status = status
        self.args = (status, en, zh)  # so that it can come back from a worker process


class PastLastPage(Exception):
    def __init__(self, last_page: int) -> None:
        self.last_page = last_page


def status_of(error: BianmuError) -> int:
    """An error from outside the site has no status of its own, and is put down to the request."""
    return error.status if isinstance(error, HttpError) else 400


def fit_to_show(error: BianmuError) -> BianmuError:
    """A catalogue's own errors name a path on the server."""
    if isinstance(error, Damaged):
        return HttpError(
            503,
            "The catalogue's catalog.sqlite is damaged or empty; bianmu status says what to do.",
            "目录库的 catalog.sqlite 已损坏或为空，可运行 bianmu status 查看处理办法。",
        )
    if isinstance(error, CatalogError):
        return HttpError(
            503,
            "The catalogue can't be read just now; bianmu status says why.",
            "目录库暂时无法读取，可运行 bianmu status 查看原因。",
        )
    return error


def not_found() -> HttpError:
    return HttpError(404, "There is nothing at this address.", "页面不存在。")


def past_limit(status: int, problem: Text, setting: str, limit: float) -> HttpError:
    """An error that names the setting which would let the request through."""
    return HttpError(
        status,
        f"{problem.en}: the limit is {setting} = {limit:g} in bianmu.toml.",
        f"{problem.zh}：上限为 bianmu.toml 中的 {setting} = {limit:g}。",
    )


def upload_too_large(upload_mb: float) -> HttpError:
    return past_limit(413, Text("The upload is too large", "上传的内容过大"), "upload_mb", upload_mb)
