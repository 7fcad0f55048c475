"""Commands that go between profiles."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from bianmu.cli import render
from bianmu.cli.options import MappingFile, Paths, ProfileName, sources
from bianmu.cli.session import current, existing_catalog, output, pairs, tell, words
from bianmu.crosswalk import routes, table
from bianmu.crosswalk.convert import convert as convert_units
from bianmu.formats.saving import save
from bianmu.formats.sources import Options, read_source
from bianmu.formats.tabular import workbook
from bianmu.model.errors import InputError, UsageError
from bianmu.model.profiles import find_profile
from bianmu.model.record import WrittenRecord
from bianmu.store import database
from bianmu.store import records as entries

FileFormat = StrEnum("FileFormat", "xml xlsx csv tsv json jsonl text")
CrosswalkFormat = StrEnum("CrosswalkFormat", "table sssom")


def convert(
    to: Annotated[str, typer.Option(metavar="P", help=words("The profile to convert to.", "目标规范。"))],
    path: Annotated[
        Path,
        typer.Option(
            "-o", "--output", help=words("The file to write, or a folder for XML.", "输出文件；XML 也可输出到文件夹。")
        ),
    ],
    paths: Paths = None,
    form: Annotated[
        FileFormat | None, typer.Option("--format", help=words("By default, from -o's suffix.", "默认按 -o 的后缀。"))
    ] = None,
    default: Annotated[
        list[str] | None,
        typer.Option(metavar="LABEL=VALUE", help=words("A value for an empty element.", "为空缺的著录项给出取值。")),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(help=words("The loss report: .json or .xlsx.", "损失报告：.json 或 .xlsx。"))
    ] = None,
    encoding: Annotated[
        str, typer.Option(help=words("For XML: utf-8 or gb2312.", "XML 的编码：utf-8 或 gb2312。"))
    ] = "utf-8",
    profile: ProfileName = None,
    mapping: MappingFile = None,
) -> None:
    if report and report.suffix.lower() not in (".json", ".xlsx"):
        raise UsageError("--report takes a .json or an .xlsx file", "--report 须为 .json 或 .xlsx 文件")
    target, options = find_profile(to), Options.named(profile, mapping)
    roots: list[WrittenRecord] = []
    failed = False
    for source in sources(paths or [], options, path, report):
        try:
            roots += list(read_source(source, options))
        except InputError as error:
            tell(error.message(current.lang))
            failed = True
    if not paths:
        with database.reading(existing_catalog()) as db:
            roots = entries.all_roots(db)
    if roots or not failed:
        converted, account = convert_units(roots, target, pairs(default, "--default"))
        save(target, converted, form or "", path, encoding)
        if report:
            with output(report) as out:
                if report.suffix.lower() == ".json":
                    out.write(account.as_json(current.lang))
                else:
                    workbook.write(account.as_tables(current.lang), out)
        tell(render.losses(account, sum(1 for root in converted for _ in root.walk())))
    if failed:
        raise typer.Exit(1)


def crosswalk(
    source: Annotated[str, typer.Argument(metavar="FROM")],
    target: Annotated[str, typer.Argument(metavar="TO")],
    form: Annotated[CrosswalkFormat, typer.Option("--format")] = CrosswalkFormat["table"],
) -> None:
    walk = routes.crosswalk(find_profile(source), find_profile(target))
    if form == "sssom":
        print(table.sssom(walk), end="")
        return
    rows = (
        (
            f"{row.source.clause} {row.source.label}",
            " ".join(walk.source.levels[level].name.say(current.lang) for level in row.levels),
            table.RELATIONS[row.relation].say(current.lang)
            + words(", not converted", "，不转换") * bool(row.target and not row.converts),
            f"{row.target.clause} {row.target.label}" if row.target else "",
            "; ".join(row.axioms),
        )
        for row in table.rows(walk)
    )
    print(
        render.table(
            [
                walk.source.id,
                *words("level,match", "层次,对应关系").split(","),
                walk.target.id,
                words("because", "依据"),
            ],
            rows,
        )
    )
    missing = ", ".join(f"{element.clause} {element.label}" for element in table.unfilled(walk)) or words(
        "nothing", "无"
    )
    print(
        words(
            f"\nRequired by {walk.target.id}, and not in {walk.source.id}: {missing}",
            f"\n{walk.target.id} 必选而 {walk.source.id} 无法提供：{missing}",
        )
    )
