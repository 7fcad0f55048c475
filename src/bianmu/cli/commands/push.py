"""`bianmu push`: send the graph to another SPARQL store."""

from typing import TYPE_CHECKING, Annotated

import typer

from bianmu.cli import streams
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import Internal
from bianmu.model.text import Text

if TYPE_CHECKING:
    from bianmu.query.stores.push import Pushed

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


def _tell(invocation: Invocation, url: str, pushed: "Pushed") -> None:
    say = invocation.say
    where = f"<{pushed.target.graph}>" if pushed.target.graph else say("the default graph", "默认图")
    if pushed.held is None:
        print(
            say(
                f"Sent {pushed.triples} triples to {url}, for {where}.",
                f"已向 {url} 的{where}发送 {pushed.triples} 条三元组。",
            )
        )
        invocation.tell(
            "warning  The push could not be verified: no address answers queries. Give one with --query-endpoint.",
            "警告  无法核实推送结果：找不到该存储的查询地址。请用 --query-endpoint 指定。",
        )
        return
    if pushed.reason:
        print(_EVERYTHING[pushed.reason.name].say(invocation.lang))
    else:
        changes = Text(
            "Sent the changes: {added} added, {removed} removed.", "已发送变更：新增 {added} 条，删除 {removed} 条。"
        )
        print(changes.fill(added=pushed.added, removed=pushed.removed).say(invocation.lang))
    print(say(f"{url} now holds {pushed.held} triples in {where}.", f"{url} 的{where}现有 {pushed.held} 条三元组。"))
    if others := pushed.held - pushed.triples:
        print(
            say(
                f"Of those, not this catalogue's, and left alone: {others}.",
                f"其中 {others} 条不属于本目录库，未作改动。",
            )
        )
    if pushed.target.shares_base:
        invocation.tell(
            "warning  Another catalogue there has the same base, so IRIs may clash. Run: bianmu rebuild --base URL",
            "警告  该存储中另一目录库的基址与此相同，两者的 IRI 可能冲突。请运行：bianmu rebuild --base 网址",
        )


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
    asked = pushing.Asked(url, graph, query_endpoint, internal)
    with streams.progress(invocation.lang, counted=_TRIPLES) as advance:
        pushed = pushing.push(invocation.existing_catalog(), asked, lambda more: advance(0, more))
    _tell(invocation, url, pushed)
