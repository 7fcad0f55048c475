"""`bianmu attach`: give media files to their records."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bianmu.cli import changes, streams
from bianmu.cli.inputs import tell_passed_over
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import Jobs, cores
from bianmu.model.errors import UsageError
from bianmu.model.text import Text, excerpt

if TYPE_CHECKING:
    from bianmu.ingest.commands.attach import Outcome

_FILES = Text(
    "Media files added: {added}. Changed: {changed}. Left alone: {unchanged}. "
    "Not placed: {unplaced}. Failures: {failed}.",
    "媒体文件新增 {added} 个，修改 {changed} 个，未变 {unchanged} 个，未能挂接 {unplaced} 个，出错 {failed} 个。",
)
_SHOWN = Text(
    "Public: {public}. Internal: {internal}. With captions: {with_captions}. "
    "Key frames made: {frames}. Viewing copies made: {copies}.",
    "其中公开 {public} 个，仅内部可见 {internal} 个，带字幕 {with_captions} 个。"
    "生成关键帧 {frames} 个、浏览副本 {copies} 个。",
)
_INTERRUPTED = 130
_LONGEST_PATH = 300


def _counts(done: "Outcome", lang: str) -> str:
    counts = vars(done) | {
        "unplaced": len(done.placing.unplaced),
        "failed": len(done.failures),
        "internal": done.added + done.changed + done.unchanged - done.public,
    }
    return "\n".join(line.fill(**counts).say(lang) for line in (_FILES, _SHOWN))


def _show(invocation: Invocation, done: "Outcome") -> None:
    lang = invocation.lang
    for placed in done.given:
        for record in placed.records:
            whose = f"{excerpt(record.title, 40)}  resource/{record.slug}"
            print(f"{excerpt(placed.name, _LONGEST_PATH)} → {whose}  ({placed.how.say(lang)})", flush=True)
    tell_passed_over(invocation, done.placing.passed_over)
    if headers := ", ".join(map(excerpt, done.placing.unread_columns)):
        invocation.tell(f"Columns that were not read: {headers}", f"未读取的列：{headers}")
    invocation.tell_failures([*done.placing.unplaced, *done.failures])
    for line in changes.notices(done.notices, lang):
        print(line)
    print(_counts(done, lang), flush=True)
    if done.placing.unplaced:
        invocation.tell(
            "A sheet with the columns file and record can place the rest.",
            "其余文件可用含“文件”“记录”两列的表格指定。",
        )
    if done.findings:
        invocation.tell(
            f"Disagreements between records and their files: {done.findings}. See them with: bianmu validate",
            f"记录与媒体文件有 {done.findings} 处不符，可用 bianmu validate 查看。",
        )


def attach(
    context: typer.Context,
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="PATH"),
        Text(
            "Media files, folders, or a sheet of files and records. With none, what is attached is brought up to date.",
            "媒体文件、文件夹，或列有文件与记录的表格；不给出路径时更新已挂接的文件。",
        ),
    ] = None,
    public: Annotated[
        bool | None,
        typer.Option("--public/--internal"),
        Text(
            "Who may see them. A new or changed file is internal by default.",
            "是否公开。新增或有改动的文件默认仅内部可见。",
        ),
    ] = None,
    no_copies: Annotated[
        bool, typer.Option("--no-copies"), Text("Leave viewing copies for a later run.", "暂不生成浏览副本。")
    ] = False,
    jobs: Jobs = None,
) -> None:
    from bianmu.ingest.commands import attach as attaching  # most commands never need it

    invocation = Invocation.of(context)
    if public and not paths:
        raise UsageError("name the files or folders that are to be public", "请指明要公开的文件或文件夹")
    asked = attaching.Attach(paths or [], public, not no_copies, jobs or cores())
    try:
        done = attaching.attach(invocation.existing_catalog(), asked, partial(streams.progress, invocation.lang))
    except KeyboardInterrupt:
        invocation.tell("Stopped. The same command goes on from here.", "已停止。再次运行同一命令即可继续。")
        raise typer.Exit(_INTERRUPTED) from None
    _show(invocation, done)
    if done.failures or done.placing.unplaced:
        raise typer.Exit(1)
