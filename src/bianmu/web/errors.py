"""Errors that know their HTTP status."""

from bianmu.model.errors import BianmuError


class Refusal(BianmuError):
    def __init__(self, status: int, en: str, zh: str) -> None:
        super().__init__(en, zh)
        self.status = status
        self.args = (status, en, zh)  # so that it can come back from a worker process


def not_found() -> Refusal:
    return Refusal(404, "There is nothing at this address.", "页面不存在。")


def past_limit(status: int, setting: str, limit: float, en: str, zh: str) -> Refusal:
    return Refusal(
        status,
        f"{en}: the limit is {setting} = {limit:g} in bianmu.toml.",
        f"{zh}：上限为 bianmu.toml 中的 {setting} = {limit:g}。",
    )


def upload_too_large(upload_mb: float) -> Refusal:
    return past_limit(413, "upload_mb", upload_mb, "The upload is too large", "上传的内容过大")
