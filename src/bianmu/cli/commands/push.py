"""`bianmu push`: send the graph to another SPARQL store."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from bianmu.cli import streams
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import Internal
from bianmu.model.text import Text

if TYPE_CHECKING:
    from bianmu.query.stores.push import Report

_TRIPLES = Text("triples", "条三元组")
# By the name of the reason.
_EVERYTHING = {
    "FIRST": Text("Sent everything.", "已发送全部数据。"),
    "NOT_AS_LEFT": Text(
        "Sent everything, since the store was not as it was left.", "存储与上次推送后不同，已发送全部数据。"
    ),
    "UNFINISHED": Text("Sent everything, since the last push never ended.", "上次推送未完成，已发送全部数据。"),
    "FORGOTTEN": Text("Sent everything, having no copy of the last push.", "没有上次推送的副本，已发送全部数据。"),
    "NEW_BASE": Text("Sent everything, since the base has changed.", "基址已更改，已发送全部数据。"),
}


def _where(graph: str | None) -> Text:
    return Text(f"<{graph}>", f"<{graph}>") if graph else Text("the default graph", "默认图")


def _lines(url: str, report: "Report") -> Iterator[Text]:
    sent, where = report.sent, _where(report.target.graph)
    if sent.held is None:
        sending = Text("Sent {count} triples to {url}, for {where}.", "已向 {url} 的{where}发送 {count} 条三元组。")
        yield sending.fill(count=sent.triples, url=url, where=where)
        return
    changes = Text(
        "Sent the changes: {added} added, {removed} removed.", "已发送变更：新增 {added} 条，删除 {removed} 条。"
    )
    yield _EVERYTHING[sent.reason.name] if sent.reason else changes.fill(added=sent.added, removed=sent.removed)
    if sent.guessed:
        yield Text(
            f"Removed, as having this catalogue's subjects and properties: {sent.guessed}.",
            f"另按主语和属性认定 {sent.guessed} 条三元组属于本目录库，已删除。",
        )
    holds = Text("{url} now holds {count} triples in {where}.", "{url} 的{where}现有 {count} 条三元组。")
    yield holds.fill(url=url, count=sent.held.triples, where=where)
    if others := sent.held.triples - sent.triples:
        yield Text(
            f"Of those, not this catalogue's, and left alone: {others}.", f"其中 {others} 条不属于本目录库，未作改动。"
        )


def _warnings(report: "Report") -> Iterator[Text]:
    if report.sent.held is None:
        yield Text(
            "The push could not be verified: no address answers queries. Give one with --query-endpoint.",
            "无法核实推送结果：找不到该存储的查询地址。请用 --query-endpoint 指定。",
        )
    if report.target.shares_base:
        yield Text(
            "Another catalogue there has the same base, and is left as it is. IRIs may clash: see rebuild --base",
            "该存储中另一目录库的基址与此相同，其数据未作改动。两者的 IRI 可能冲突，可用 rebuild --base 更改基址",
        )
    if report.target.is_taken_over:
        yield Text(
            "That graph was pushed from another folder. It had only this catalogue's records, and is now this one's.",
            "该图原由另一文件夹推送，其中只有本目录库的记录，现已由本目录库接替。",
        )
    for graph in report.elsewhere:
        also = Text(
            "This catalogue is also in {where}, which was not updated.", "本目录库还曾推送到{where}，该图此次未更新。"
        )
        yield also.fill(where=_where(graph))


def push(
    context: typer.Context,
    url: Annotated[str, typer.Argument(metavar="URL"), Text("The store's update endpoint.", "目标存储的更新端点。")],
    graph: Annotated[str | None, typer.Option(metavar="IRI"), Text("The graph to replace.", "要替换的命名图。")] = None,
    query_endpoint: Annotated[
        str | None,
        typer.Option(metavar="URL"),
        Text("Its address for queries, if that can't be worked out.", "该存储的查询地址；无法推知时给出。"),
    ] = None,
    internal: Internal = False,
) -> None:
    from bianmu.query.stores import push as pushing  # slow to import

    invocation = Invocation.of(context)
    options = pushing.Options(url, graph, query_endpoint, internal)
    with streams.progress(invocation.lang, counted=_TRIPLES) as advance:
        report = pushing.push(invocation.existing_catalog(), options, lambda more: advance(0, more))
    for line in _lines(url, report):
        print(line.say(invocation.lang))
    for warning in _warnings(report):
        invocation.tell(f"warning  {warning.en}", f"警告  {warning.zh}")
