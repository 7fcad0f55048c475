"""`bianmu iris`: a loaded sheet, with its records' IRIs in a column."""

from pathlib import Path
from typing import Annotated

import typer

from bianmu.cli import streams
from bianmu.cli.arguments import suffix_of
from bianmu.cli.invocation import Invocation
from bianmu.model.errors import UsageError
from bianmu.model.text import Text


def iris(
    context: typer.Context,
    sheet: Annotated[
        Path,
        typer.Argument(metavar="FILE"),
        Text("A CSV, TSV or XLSX file that is loaded.", "已载入的 CSV、TSV 或 XLSX 文件。"),
    ],
    path: Annotated[
        Path, typer.Option("-o", "--output"), Text("The file to write. It may be FILE.", "输出文件，可以就是原文件。")
    ],
) -> None:
    from bianmu.ingest.commands.iris import sheet_with_iris  # most commands never need it

    invocation = Invocation.of(context)
    if suffix_of(path) != suffix_of(sheet):
        raise UsageError(f"-o takes a file of the same kind as {sheet}", f"-o 的文件类型须与 {sheet} 相同")
    edited = sheet_with_iris(invocation.existing_catalog(), sheet, path)
    with streams.output(path) as out:
        out.write(edited.data)
    if edited.replaced:
        invocation.tell(
            f"Cells that had another IRI, and now have the record's own: {edited.replaced}.",
            f"{edited.replaced} 个单元格原为其他 IRI，已改为该记录现有的 IRI。",
        )
    invocation.tell(
        f"{path} has the IRIs of {edited.records} records. Edit that file from now on, and load it. "
        "Leave the cell empty in a new row.",
        f"已将 {edited.records} 条记录的 IRI 写入 {path}。今后请修改并载入该文件；新增的行请将此格留空。",
    )
