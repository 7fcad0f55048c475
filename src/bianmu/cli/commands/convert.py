"""`bianmu convert`: write records in another profile, and say what was lost."""

from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from bianmu.cli import render, streams
from bianmu.cli.arguments import pairs, suffix_of
from bianmu.cli.inputs import find_sources
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import MappingFile, Paths, ProfileName
from bianmu.crosswalk.account import Account
from bianmu.crosswalk.convert import convert as convert_records
from bianmu.crosswalk.fates import Reason, Status
from bianmu.crosswalk.internal import internal_written
from bianmu.formats.registry import writable
from bianmu.formats.saving import save
from bianmu.formats.sources import Options, Source, read_source
from bianmu.formats.tabular import workbook
from bianmu.model.errors import InputError, UsageError
from bianmu.model.profiles import find_profile
from bianmu.model.record import WrittenRecord
from bianmu.model.text import Text, excerpt
from bianmu.store import database, resources
from bianmu.store.records import all_roots
from bianmu.store.sources import Scope

# Typer takes its choices from an enumeration, and a type checker can't read one that is made from a table.
if TYPE_CHECKING:
    FileFormat = str
else:
    FileFormat = StrEnum("FileFormat", {name: name for name in writable()})

_LABELS_SHOWN = 8


class _Input(NamedTuple):
    roots: list[WrittenRecord]
    failed: bool  # some file could not be read


def _read_files(invocation: Invocation, sources: list[Source], options: Options) -> _Input:
    roots: list[WrittenRecord] = []
    failed = False
    for source in sources:
        try:
            roots += list(read_source(source, options))  # all of a file, or none of it
        except InputError as error:
            invocation.tell_failures([error])
            failed = True
    return _Input(roots, failed)


def _read_catalog(invocation: Invocation, *, with_withheld: bool) -> _Input:
    with database.reading(invocation.existing_catalog()) as db:
        withheld = resources.count_hidden(db, Scope.EVERY)
        roots = all_roots(db, internal=with_withheld)
    if withheld and with_withheld:
        invocation.tell(f"Withheld records are included: {withheld}.", f"其中包含 {withheld} 条已撤下的记录。")
    elif withheld:
        invocation.tell(
            f"Withheld records are left out: {withheld}. --internal includes them.",
            f"已略去 {withheld} 条已撤下的记录。如需包含，请加上 --internal。",
        )
    return _Input(roots, failed=False)


def _tell_internal(invocation: Invocation, account: Account) -> None:
    if written := internal_written(account):
        labels = render.first_few(list(dict.fromkeys(fate.label for fate in written)), _LABELS_SHOWN)
        invocation.tell(
            f"Internal values were written ({len(written)}): {labels}. --no-internal leaves them out.",
            f"输出中含有 {len(written)} 个内部取值：{labels}。如需略去，请加上 --no-internal。",
        )


def _write_report(account: Account, path: Path, lang: str) -> None:
    with streams.output(path) as out:
        if suffix_of(path) == ".json":
            out.write(account.as_json(lang))
        else:
            workbook.write(account.as_tables(lang), out)


def _losses(account: Account, lang: str) -> Iterator[str]:
    """A line for each reason why values were lost, naming their elements."""
    labels_by_reason: dict[Reason, list[str]] = {}
    for fate in account.values:
        if fate.status is Status.LOST:
            label = excerpt(fate.label, render.NAME_LENGTH)
            labels_by_reason.setdefault(fate.reason, []).append(label)
    for reason, labels in labels_by_reason.items():
        names = render.first_few(list(dict.fromkeys(labels)), _LABELS_SHOWN)
        yield f"{Status.LOST.wording.say(lang)} ×{len(labels)}  {reason.wording.say(lang)}: {names}"


def _tell_outcome(invocation: Invocation, converted: list[WrittenRecord], account: Account) -> None:
    lang = invocation.lang
    written = sum(len(list(root.walk())) for root in converted)
    counts = ", ".join(f"{status.wording.say(lang)} {count}" for status, count in account.counts().items())
    invocation.tell(
        f"Records written: {written}. Source values: {len(account.values)} ({counts}).",
        f"已输出 {written} 条记录。来源取值 {len(account.values)} 个：{counts}。",
    )
    for line in _losses(account, lang):
        streams.tell(line)
    if account.missing:
        empty = ", ".join(f"{missing.element} ({missing.clause}) ×{missing.records}" for missing in account.missing)
        invocation.tell(
            f"Mandatory and still empty; --default LABEL=VALUE fills them: {empty}",
            f"以下必选项仍为空，可用 --default 著录项=取值 补齐：{empty}",
        )


def convert(
    context: typer.Context,
    to: Annotated[str, typer.Option(metavar="P"), Text("The profile to convert to.", "目标规范。")],
    path: Annotated[
        Path,
        typer.Option("-o", "--output"),
        Text("The file to write, or a folder for XML.", "输出文件；XML 也可输出到文件夹。"),
    ],
    paths: Paths = None,
    form: Annotated[
        FileFormat | None, typer.Option("--format"), Text("By default, from -o's suffix.", "默认按 -o 的后缀。")
    ] = None,
    default: Annotated[
        list[str] | None,
        typer.Option(metavar="LABEL=VALUE"),
        Text("A value for an empty element.", "为空缺的著录项给出取值。"),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(), Text("The loss report: .json or .xlsx.", "损失报告：.json 或 .xlsx。")
    ] = None,
    encoding: Annotated[
        str, typer.Option(), Text("For XML: utf-8 or gb2312.", "XML 的编码：utf-8 或 gb2312。")
    ] = "utf-8",
    profile: ProfileName = None,
    mapping: MappingFile = None,
    internal: Annotated[
        bool | None,
        typer.Option("--internal/--no-internal"),
        Text(
            "Also write withheld records, or not even internal values.",
            "连已撤下的记录一并输出，或连内部信息也不输出。",
        ),
    ] = None,
) -> None:
    invocation = Invocation.of(context)
    if report and suffix_of(report) not in (".json", ".xlsx"):
        raise UsageError("--report takes a .json or an .xlsx file", "--report 须为 .json 或 .xlsx 文件")
    target = find_profile(to)
    options = Options.named(profile, mapping)
    sources = find_sources(invocation, paths or [], options, outputs=[path, report])
    if paths:
        roots, failed = _read_files(invocation, sources, options)
    else:
        roots, failed = _read_catalog(invocation, with_withheld=bool(internal))
    if failed and not roots:
        raise typer.Exit(1)
    converted, account = convert_records(roots, target, pairs(default, "--default"), internal=internal is not False)
    save(target, converted, form or "", path, encoding)
    if report:
        _write_report(account, report, invocation.lang)
    _tell_outcome(invocation, converted, account)
    _tell_internal(invocation, account)
    if failed:
        raise typer.Exit(1)
