"""`bianmu push`: send the graph to another SPARQL store."""

from typing import Annotated

import typer

from bianmu.cli import streams
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import Internal
from bianmu.model.text import Text
from bianmu.query.export import triples as stored_triples
from bianmu.store.snapshot import snapshot

_TRIPLES = Text("triples", "条三元组")


def push(
    context: typer.Context,
    url: Annotated[str, typer.Argument(metavar="URL"), Text("The store's update endpoint.", "目标存储的更新端点。")],
    graph: Annotated[str | None, typer.Option(metavar="IRI"), Text("The graph to replace.", "要替换的命名图。")] = None,
    internal: Internal = False,
) -> None:
    from bianmu.query import push as pushing  # slow to import

    invocation = Invocation.of(context)
    with (
        snapshot(invocation.existing_catalog()) as now,
        streams.progress(invocation.lang, counted=_TRIPLES) as advance,
    ):
        triples = stored_triples(now.store, internal=internal)
        graph, count = pushing.push(triples, url, graph, now.base, lambda more: advance(0, more))
    where = f"<{graph}>" if graph else invocation.say("the default graph", "默认图")
    print(invocation.say(f"{url} now holds {count} triples in {where}.", f"{url} 的{where}现有 {count} 条三元组。"))
