"""`bianmu mapping`: suggest a mapping for a sheet with its own columns."""

from pathlib import Path
from typing import Annotated

import typer

from bianmu.cli import streams
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import Output, ProfileName
from bianmu.formats.sources import Options, Source, survey_of
from bianmu.model.errors import UsageError
from bianmu.model.text import Text


def mapping(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="FILE"), Text("A table.", "表格文件。")],
    path: Output = None,
    profile: ProfileName = None,
) -> None:
    from bianmu.formats.tabular.suggestion.choice import suggest_for  # no other command needs these
    from bianmu.formats.tabular.suggestion.toml import as_toml

    invocation = Invocation.of(context)
    if path and path.resolve() == file.resolve():
        raise UsageError(f"{path} is the file to read; write to another", f"{path} 是输入文件，请另选输出位置")
    options = Options.named(profile, None)
    suggestion = suggest_for(survey_of(Source(str(file)), options), options.profile)
    with streams.output(path) as out:
        out.write(as_toml(suggestion, invocation.lang).encode())
    if path and str(path) != "-":
        command = f"bianmu validate {file} --mapping {path}" + (f" --profile {profile}" if profile else "")
        invocation.tell(f"Check {path}, then run: {command}", f"请核对 {path}，然后运行：{command}")
