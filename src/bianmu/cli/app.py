"""The table of commands, and the app that is built from it.

To add a command, write its function in a module of the same name, and give it a line in `COMMANDS`. Its first parameter
is Typer's context, from which `Invocation.of` gives the catalogue and the language. A parameter's help is a `Text` in
its annotation, as in `options.py`.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, get_args, get_type_hints

import typer
from typer.core import TyperArgument, TyperCommand, TyperGroup, TyperOption

from bianmu.cli.chinese import ChineseCommand, ChineseGroup
from bianmu.cli.commands.attach import attach
from bianmu.cli.commands.convert import convert
from bianmu.cli.commands.crosswalk import crosswalk
from bianmu.cli.commands.draft import draft
from bianmu.cli.commands.export import export
from bianmu.cli.commands.history import history
from bianmu.cli.commands.iris import iris
from bianmu.cli.commands.load import load
from bianmu.cli.commands.mapping import mapping
from bianmu.cli.commands.profiles import profiles
from bianmu.cli.commands.push import push
from bianmu.cli.commands.query import query
from bianmu.cli.commands.rebuild import rebuild
from bianmu.cli.commands.remove import remove
from bianmu.cli.commands.review import review
from bianmu.cli.commands.search import search
from bianmu.cli.commands.serve import serve
from bianmu.cli.commands.status import status
from bianmu.cli.commands.template import template
from bianmu.cli.commands.undo import undo
from bianmu.cli.commands.validate import validate
from bianmu.cli.commands.withhold import withhold
from bianmu.cli.invocation import DEFAULT_FOLDER, Invocation
from bianmu.model.text import Text

# In the order of the help.
COMMANDS: dict[Callable[..., None], Text] = {
    validate: Text("Check files, or with no PATH the catalogue.", "检查文件；不给出路径时检查目录库。"),
    load: Text("Check, link and store files.", "检查、关联并保存文件。"),
    iris: Text("Write each record's IRI into your own sheet.", "将各记录的 IRI 写入原表格。"),
    attach: Text("Give video and audio files to their records.", "将音视频文件挂接到记录。"),
    query: Text("Run a SPARQL query.", "运行 SPARQL 查询。"),
    search: Text("Search the catalogue's text.", "全文检索。"),
    status: Text("Show what the catalogue holds.", "显示目录库的概况。"),
    review: Text("List what only a person can settle, in a workbook.", "将需人工审定的问题写入工作簿。"),
    remove: Text("Remove sources or resources, or detach media.", "移除来源文件或资源，或解除媒体文件的挂接。"),
    withhold: Text("Make whole records internal, or public again.", "撤下记录（仅内部可见），或恢复公开。"),
    history: Text("List the writes, or one record's changes.", "列出历次写入，或某条记录的变更。"),
    undo: Text("Take back the last write.", "撤销最近一次写入。"),
    rebuild: Text("Derive the graph again from the stored records.", "根据已保存的记录重建图数据。"),
    export: Text("Write the graph as RDF.", "将图数据导出为 RDF。"),
    convert: Text(
        "Convert files, or with no PATH the catalogue, to a profile.", "将文件（不给出路径时为目录库）转换为另一规范。"
    ),
    crosswalk: Text("Show how one profile's elements map to another's.", "显示两种规范之间的对应关系。"),
    profiles: Text("List the profiles, or one profile's elements.", "列出各规范，或某一规范的著录项。"),
    template: Text("Write a blank workbook to catalogue in.", "生成用于著录的空白工作簿。"),
    draft: Text("Write that workbook, filled in from media files.", "根据媒体文件生成已填入技术参数的工作簿。"),
    mapping: Text("Suggest a mapping for a sheet with its own columns.", "为自定义表头的表格生成映射。"),
    serve: Text("Publish the catalogue: a site, linked data and SPARQL.", "发布目录库：网站、关联数据和 SPARQL 端点。"),
    push: Text("Send the graph to a SPARQL 1.1 store.", "将图数据推送到 SPARQL 1.1 存储。"),
}
_PURPOSE = Text("Chinese audiovisual catalogues as one knowledge graph.", "将音像资料编目数据汇成一个知识图谱。")
_EPILOG = Text("Every command also takes -c DIR and --lang zh|en.", "所有命令都可使用 -c 目录库 和 --lang zh|en。")


class Language(StrEnum):
    ZH = "zh"
    EN = "en"


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"bianmu {version('bianmu')}")
        raise typer.Exit


def _shared_options(
    context: typer.Context,
    catalog: Annotated[
        Path,
        typer.Option("-c", "--catalog", envvar="BIANMU_CATALOG"),
        Text("The catalogue's folder.", "目录库所在的文件夹。"),
    ] = DEFAULT_FOLDER,
    lang: Annotated[
        Language | None, typer.Option(), Text("By default, the locale's.", "消息语言，默认随系统。")
    ] = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True), Text("Show the version.", "显示版本。")
    ] = False,
) -> None:
    """Runs before every command. `--lang` is only checked here, since the app was built in that language."""
    context.obj = replace(Invocation.of(context), folder=catalog)


def _help_texts(function: Callable[..., None]) -> dict[str, Text]:
    """The `Text` in each parameter's annotation, by the parameter's name."""
    texts: dict[str, Text] = {}
    for name, annotation in get_type_hints(function, include_extras=True).items():
        for part in get_args(annotation):
            if isinstance(part, Text):
                texts[name] = part
    return texts


def _word_parameters(parameters: Iterable[object], function: Callable[..., None], lang: str) -> None:
    texts = _help_texts(function)
    for parameter in parameters:
        if isinstance(parameter, TyperArgument | TyperOption) and parameter.name in texts:
            parameter.help = texts[parameter.name].say(lang)


def build_app(lang: str) -> TyperGroup:
    """All the commands, with their help and their messages in one language."""
    is_chinese = lang == Language.ZH
    app = typer.Typer(
        cls=ChineseGroup if is_chinese else TyperGroup,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"obj": Invocation(lang)},
    )
    app.callback(help=_PURPOSE.say(lang))(_shared_options)
    for function, purpose in COMMANDS.items():
        app.command(
            cls=ChineseCommand if is_chinese else TyperCommand, help=purpose.say(lang), epilog=_EPILOG.say(lang)
        )(function)
    group = typer.main.get_group(app)
    _word_parameters(group.params, _shared_options, lang)
    for function, command in zip(COMMANDS, group.commands.values(), strict=True):
        _word_parameters(command.params, function, lang)
    return group
