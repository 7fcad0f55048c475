"""`bianmu template`: a blank workbook to catalogue in."""

from pathlib import Path
from typing import Annotated

import typer

from bianmu.cli import streams
from bianmu.cli.invocation import Invocation
from bianmu.formats.sources import Options, Source, read_source
from bianmu.formats.tabular.template import write_template
from bianmu.model.errors import InputError, UsageError
from bianmu.model.profiles import builtin_ids, find_profile
from bianmu.model.text import Text


def _holds_records(path: Path) -> bool:
    try:
        return path.is_file() and any(read_source(Source(str(path)), Options()))
    except InputError:
        return False


def refuse_if_it_holds_records(path: Path) -> None:
    if _holds_records(path):
        raise UsageError(f"{path} holds records; choose another name", f"{path} 中已有记录，请另选文件名")


def template(
    context: typer.Context,
    name: Annotated[str, typer.Argument(metavar="P", help=", ".join(builtin_ids()))],
    path: Annotated[Path, typer.Option("-o", "--output"), Text("The workbook to write.", "输出的工作簿。")],
) -> None:
    invocation = Invocation.of(context)
    profile = find_profile(name)
    refuse_if_it_holds_records(path)
    with streams.output(path) as out:
        write_template(profile, out, invocation.lang)
    invocation.tell(
        f"Fill in {path}, then run: bianmu validate {path}", f"请填写 {path}，然后运行：bianmu validate {path}"
    )
