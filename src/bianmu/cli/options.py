"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

from bianmu.cli.session import tell, words
from bianmu.formats.sources import Options, Source, find_files
from bianmu.model.errors import UsageError

Paths = Annotated[list[Path] | None, typer.Argument(metavar="PATH", help=words("Files and folders.", "文件或文件夹。"))]
ProfileName = Annotated[
    str | None,
    typer.Option(
        "--profile", metavar="P", help=words("A profile's id, or your own table.", "规范代号，或自定义规范的表格。")
    ),
]
MappingFile = Annotated[
    Path | None,
    typer.Option(
        "--mapping", help=words("A TOML mapping for a sheet with its own columns.", "自定义表头所用的 TOML 映射文件。")
    ),
]
Output = Annotated[Path | None, typer.Option("-o", "--output", help=words("The file to write.", "输出文件。"))]
Base = Annotated[
    str | None, typer.Option(metavar="URL", help=words("The address that IRIs begin with.", "IRI 的基址。"))
]
Jobs = Annotated[
    int | None,
    typer.Option(min=1, help=words("How many processes; by default, one a core.", "进程数，默认与核数相同。")),
]
Internal = Annotated[bool, typer.Option("--internal", help=words("Include internal elements.", "包含内部信息。"))]


def sources(paths: list[Path], options: Options, *outputs: Path | None) -> list[Source]:
    found, passed = find_files(paths, options)
    for path in filter(None, outputs):
        if any(Path(source.name).resolve() == path.resolve() for source in found):
            raise UsageError(
                f"{path} is one of the files to read; write to another", f"{path} 是输入文件之一，请另选输出位置"
            )
    unexpected = [name for name in passed if Path(name).suffix.lower() not in (".md", ".toml")]
    if unexpected:
        names = ", ".join(unexpected[:3]) + "…" * (len(unexpected) > 3)
        tell(
            words(
                f"Passed over, as not catalogue files ({len(unexpected)}): {names}",
                f"已跳过 {len(unexpected)} 个非编目文件：{names}",
            )
        )
    return found
