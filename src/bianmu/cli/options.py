"""Arguments and options that several commands take. The `Text` of each is its help."""

import os
from pathlib import Path
from typing import Annotated

import typer

from bianmu.model.text import Text

Paths = Annotated[list[Path] | None, typer.Argument(metavar="PATH"), Text("Files and folders.", "文件或文件夹。")]
ProfileName = Annotated[
    str | None,
    typer.Option("--profile", metavar="P"),
    Text("A profile's id, or your own table.", "规范代号，或自定义规范的表格。"),
]
MappingFile = Annotated[
    Path | None,
    typer.Option("--mapping"),
    Text("A TOML mapping for a sheet with its own columns.", "自定义表头所用的 TOML 映射文件。"),
]
Targets = Annotated[
    list[str],
    typer.Argument(metavar="SOURCE|IRI"),
    Text("Files, folders or IRIs; also attached media.", "文件、文件夹或 IRI，也可以是已挂接的媒体。"),
]
Output = Annotated[Path | None, typer.Option("-o", "--output"), Text("The file to write.", "输出文件。")]
Base = Annotated[str | None, typer.Option(metavar="URL"), Text("The address that IRIs begin with.", "IRI 的基址。")]
Jobs = Annotated[
    int | None, typer.Option(min=1), Text("How many processes; by default, one a core.", "进程数，默认与核数相同。")
]
Internal = Annotated[
    bool,
    typer.Option("--internal"),
    Text("Include internal elements and withheld records.", "包含内部信息和已撤下的记录。"),
]


def cores() -> int:
    """What `--jobs` is by default."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
