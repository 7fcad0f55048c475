"""Commands for publishers: export, push and serve."""

from enum import StrEnum
from typing import Annotated

import typer

from bianmu.cli import storing
from bianmu.cli.options import Internal, MappingFile, Output, Paths, ProfileName
from bianmu.cli.session import current, existing_catalog, output, progress, tell, words
from bianmu.formats.rdf import SUFFIXES
from bianmu.model.namespaces import DEFAULT_BASE
from bianmu.store import snapshot as snapshots

RdfFormat = StrEnum("RdfFormat", "nt ttl jsonld rdfxml")


def export(
    form: Annotated[
        RdfFormat | None,
        typer.Option("--format", help=words("By default, from -o's suffix, or nt.", "默认按 -o 的后缀，否则为 nt。")),
    ] = None,
    vocabulary: Annotated[
        str | None, typer.Option(metavar="schema|ebucoreplus|nlc", help=words("An outward view.", "改用外部词表输出。"))
    ] = None,
    path: Output = None,
    internal: Internal = False,
) -> None:
    chosen = form or SUFFIXES.get(path.suffix.lower() if path else "", "nt")
    with snapshots.snapshot(existing_catalog()) as now, output(path) as out:
        snapshots.export(now.store, out, chosen, vocabulary, internal=internal)


def push(
    url: Annotated[
        str, typer.Argument(metavar="URL", help=words("The store's update endpoint.", "目标存储的更新端点。"))
    ],
    graph: Annotated[
        str | None, typer.Option(metavar="IRI", help=words("The graph to replace.", "要替换的命名图。"))
    ] = None,
    internal: Internal = False,
) -> None:
    from bianmu.query import remote

    with snapshots.snapshot(existing_catalog()) as now, progress(None, words("triples", "条三元组")) as advance:
        triples = snapshots.triples(now.store, internal=internal)
        graph, count = remote.push(triples, url, graph, now.base, lambda more: advance(0, more))
    where = f"<{graph}>" if graph else words("the default graph", "默认图")
    print(words(f"{url} now holds {count} triples in {where}.", f"{url} 的{where}现有 {count} 条三元组。"))


def serve(
    paths: Paths = None,
    host: Annotated[str, typer.Option(help=words("The address to listen on.", "监听地址。"))] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535)] = 8000,
    internal: Internal = False,
    profile: ProfileName = None,
    mapping: MappingFile = None,
) -> None:
    from bianmu.web import server

    with server.listening(host, port) as listener:
        if paths:
            try:
                storing.load(paths, profile, mapping)
            except typer.Exit:
                tell(words("Serving what could be loaded.", "仅发布已成功载入的内容。"))
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"
        with snapshots.snapshot(existing_catalog()) as now:
            base = now.base

        def started() -> None:
            tell(words(f"Serving {current.folder} at {address}", f"已在 {address} 发布 {current.folder}"))
            if base == DEFAULT_BASE and address != base.replace("localhost", "127.0.0.1"):
                tell(
                    words(
                        f"Records' IRIs start with {base}. If that doesn't lead here, run: bianmu rebuild --base URL",
                        f"记录的 IRI 以 {base} 开头。如果该地址不指向本服务，请运行：bianmu rebuild --base 网址",
                    )
                )

        server.run(current.folder, listener, internal, started)
