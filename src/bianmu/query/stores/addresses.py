"""From one address of a store to those that it may have for queries, updates and whole graphs."""

import string
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from bianmu.model.datafiles import word_lists
from bianmu.model.errors import UsageError


class Addresses(NamedTuple):
    """Each has the likeliest first. All are on the host that was given."""

    query: list[str]
    update: list[str]
    graphs: list[str]  # for the Graph Store Protocol


def _is_usable(url: str) -> bool:
    try:
        parts = urlsplit(url)
        has_credentials = "@" in parts.netloc
        return parts.scheme in ("http", "https") and bool(parts.hostname) and not has_credentials and parts.port != 0
    except ValueError:
        return False


def checked(url: str) -> str:
    """In ASCII, as HTTP needs it."""
    if not _is_usable(url):
        raise UsageError(
            "an endpoint is an http or https address. "
            "Credentials go in BIANMU_USER and BIANMU_PASSWORD, or BIANMU_TOKEN",
            "端点须为 http 或 https 地址。凭据请放在环境变量 BIANMU_USER 和 BIANMU_PASSWORD（或 BIANMU_TOKEN）中",
        )
    parameters = urlsplit(url).query.split("&")
    if any(parameter.partition("=")[0] in ("graph", "default") for parameter in parameters):
        raise UsageError(
            "this is the address of one graph. Leave out ?graph= or ?default, and name a graph with push --graph, "
            "or with FROM in a query",
            "这是单个图的地址。请去掉 ?graph= 或 ?default；推送时用 --graph 指定图，查询时用 FROM",
        )
    return quote(url, safe=string.punctuation)


def addresses(url: str) -> Addresses:
    url = checked(url)
    parts = urlsplit(url)
    path = parts.path.rstrip("/")
    known = next(entry for entry in word_lists("stores")["addresses"] if path.endswith(entry["given"]))
    start = path.removesuffix(known["given"])

    def with_ending(ending: str) -> str:
        return url if ending == known["given"] else parts._replace(path=start + ending).geturl()

    return Addresses(*([with_ending(ending) for ending in known[use]] for use in Addresses._fields))
