"""`bianmu serve`: publish the catalogue, after loading any files that are named."""

from functools import partial
from typing import Annotated

import typer

from bianmu.cli.commands.load import load
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import Internal, MappingFile, Paths, ProfileName
from bianmu.model.namespaces import DEFAULT_BASE
from bianmu.model.text import Text
from bianmu.store.settings import FILE, Settings, read_settings
from bianmu.store.snapshot import snapshot


def _address(host: str, port: int) -> str:
    if ":" in host:  # IPv6
        return f"http://[{host}]:{port}/"
    return f"http://{host}:{port}/"


def _announce(invocation: Invocation, address: str, base: str) -> None:
    invocation.tell(f"Serving {invocation.folder} at {address}", f"已在 {address} 发布 {invocation.folder}")
    if base == DEFAULT_BASE and address != base.replace("localhost", "127.0.0.1"):
        invocation.tell(
            f"Records' IRIs start with {base}. If that doesn't lead here, run: bianmu rebuild --base URL",
            f"记录的 IRI 以 {base} 开头。如果该地址不指向本服务，请运行：bianmu rebuild --base 网址",
        )
    _warn_of_no_contact(invocation)


def _warn_of_no_contact(invocation: Invocation) -> None:
    if read_settings(invocation.folder).contact.strip() in ("", Settings.contact):
        invocation.tell(
            f"warning  Harvesters are given no real e-mail address. Set contact in {invocation.folder / FILE}",
            f"警告  尚未向收割方提供有效的电子邮箱。请在 {invocation.folder / FILE} 中设置 contact",
        )


def serve(
    context: typer.Context,
    paths: Paths = None,
    host: Annotated[str, typer.Option(), Text("The address to listen on.", "监听地址。")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535)] = 8000,
    internal: Internal = False,
    profile: ProfileName = None,
    mapping: MappingFile = None,
) -> None:
    from bianmu.web import server  # slow to import

    invocation = Invocation.of(context)
    # The port comes first, so that one in use is reported before a long load.
    with server.listening(host, port) as listener:
        if paths:
            try:
                load(context, paths, profile=profile, mapping=mapping)
            except typer.Exit:
                invocation.tell("Serving what could be loaded.", "仅发布已成功载入的内容。")
        _, bound_port, *_ = listener.getsockname()
        with snapshot(invocation.existing_catalog()) as now:
            base = now.base
        announce = partial(_announce, invocation, _address(host, bound_port), base)
        server.run(invocation.folder, listener, internal, announce)
