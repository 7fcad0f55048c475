"""The commands, and the options that they all take."""

from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from bianmu.cli import asking, checking, converting, publishing, storing
from bianmu.cli.session import current, words

Language = StrEnum("Language", "zh en")
_COMMANDS: dict[Callable[..., None], str] = {
    checking.validate: words("Check files, or with no PATH the catalogue.", "检查文件；不给出路径时检查目录库。"),
    storing.load: words("Check, link and store files.", "检查、关联并保存文件。"),
    asking.query: words("Run a SPARQL query.", "运行 SPARQL 查询。"),
    asking.search: words("Search the catalogue's text.", "全文检索。"),
    storing.status: words("Show what the catalogue holds.", "显示目录库的概况。"),
    storing.remove: words("Remove sources or resources.", "移除来源文件或资源。"),
    storing.rebuild: words("Derive the graph again from the stored records.", "根据已保存的记录重建图数据。"),
    publishing.export: words("Write the graph as RDF.", "将图数据导出为 RDF。"),
    converting.convert: words(
        "Convert files, or with no PATH the catalogue, to a profile.", "将文件（不给出路径时为目录库）转换为另一规范。"
    ),
    converting.crosswalk: words("Show how one profile's elements map to another's.", "显示两种规范之间的对应关系。"),
    checking.profiles: words("List the profiles, or one profile's elements.", "列出各规范，或某一规范的著录项。"),
    checking.template: words("Write a blank workbook to catalogue in.", "生成用于著录的空白工作簿。"),
    publishing.serve: words(
        "Publish the catalogue: a site, linked data and SPARQL.", "发布目录库：网站、关联数据和 SPARQL 端点。"
    ),
    publishing.push: words("Send the graph to a SPARQL 1.1 store.", "将图数据推送到 SPARQL 1.1 存储。"),
}
_EVERYWHERE = words("Every command also takes -c DIR and --lang zh|en.", "所有命令都可使用 -c 目录库 和 --lang zh|en。")

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for _command, _help in _COMMANDS.items():
    app.command(help=_help, epilog=_EVERYWHERE)(_command)


def _version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"bianmu {version('bianmu')}")
        raise typer.Exit


@app.callback(
    help=words("Chinese audiovisual catalogues as one knowledge graph.", "将音像资料编目数据汇成一个知识图谱。")
)
def shared(
    catalog: Annotated[
        Path,
        typer.Option(
            "-c", "--catalog", envvar="BIANMU_CATALOG", help=words("The catalogue's folder.", "目录库所在的文件夹。")
        ),
    ] = Path("catalog"),
    lang: Annotated[
        Language | None, typer.Option(help=words("By default, the locale's.", "消息语言，默认随系统。"))
    ] = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help=words("Show the version.", "显示版本。"))
    ] = False,
) -> None:
    current.folder = catalog
