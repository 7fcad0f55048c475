"""`bianmu draft`: the template, filled in with what media files say of themselves."""

import os
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from bianmu.cli import streams
from bianmu.cli.arguments import suffix_of
from bianmu.cli.commands.template import refuse_if_it_holds_records
from bianmu.cli.inputs import tell_passed_over
from bianmu.cli.invocation import Invocation
from bianmu.cli.options import Jobs, cores
from bianmu.formats.sources import expand
from bianmu.formats.tabular.template import write_template
from bianmu.media import drafts, files
from bianmu.media.jobs import survey
from bianmu.media.workers import Task, media_workers
from bianmu.model.errors import InputError, UsageError, within
from bianmu.model.phrases import Phrase
from bianmu.model.profiles import find_profile
from bianmu.model.text import Text
from bianmu.values.timecode import clock_text

_READ = Text("files read", "个文件已读取")


def _names(paths: list[Path]) -> dict[Path, str]:
    """Files of one name have their folders too, from the one that all lie in."""
    counts = Counter(files.folded(path.name) for path in paths)
    repeated = [path.absolute() for path in paths if counts[files.folded(path.name)] > 1]
    common = Path(os.path.commonpath(repeated)).parent if repeated else Path()
    names = {}
    for path in paths:
        is_repeated = counts[files.folded(path.name)] > 1
        names[path] = files.shown(path.absolute().relative_to(common).as_posix() if is_repeated else path.name)
    return names


def _survey(invocation: Invocation, found: files.Found, with_shots: bool, jobs: int) -> list[drafts.Surveyed]:
    """What can't be read joins the failures."""
    surveys = {}
    tasks = [Task(path, survey, (path, with_shots)) for path in found.files]
    with media_workers(jobs) as workers, streams.progress(invocation.lang, len(tasks), _READ) as advance:
        for path, result in workers.run(tasks):
            advance(1, 1)
            if isinstance(result, InputError):
                found.failures.append(within(files.shown(path), result))
            else:
                surveys[path] = result
    return [drafts.Surveyed(name, surveys[path]) for path, name in _names(found.files).items() if path in surveys]


def draft(
    context: typer.Context,
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH"), Text("Media files and folders.", "媒体文件或文件夹。")
    ],
    name: Annotated[
        str,
        typer.Option("--profile", metavar="P"),
        Text("A profile's id, or your own table.", "规范代号，或自定义规范的表格。"),
    ],
    path: Annotated[Path, typer.Option("-o", "--output"), Text("The workbook to write.", "输出的工作簿。")],
    shots: Annotated[bool, typer.Option("--shots"), Text("Add a row for each shot.", "为每个镜头添加一行。")] = False,
    jobs: Jobs = None,
) -> None:
    invocation = Invocation.of(context)
    profile = find_profile(name)
    if suffix_of(path) != ".xlsx":
        raise UsageError("a draft is a workbook: name a file that ends in .xlsx", "草稿为工作簿，文件名须以 .xlsx 结尾")
    refuse_if_it_holds_records(path)
    if shots and not drafts.shot_level(profile):
        invocation.tell(
            f"{profile.id} has no level for shots, so none are drafted.", f"{profile.id} 没有镜头层，不生成镜头。"
        )
    found = files.find_media(expand(paths))
    surveyed = _survey(invocation, found, shots and bool(drafts.shot_level(profile)), jobs or cores())
    tell_passed_over(invocation, found.passed_over)
    invocation.tell_failures(found.failures)
    if not surveyed:
        raise InputError("no media file could be read, so nothing was written", "没有可读取的媒体文件，未写入任何内容")
    for file in surveyed:
        if file.survey.facts.is_cut_short:
            streams.tell(
                Phrase.MEDIA_CUT_SHORT.fill(file=file.name, length=clock_text(file.survey.facts.seconds)).say(
                    invocation.lang
                )
            )
    with streams.output(path) as out:
        write_template(profile, out, invocation.lang, list(drafts.rows(profile, surveyed)))
    count = sum(len(file.survey.shots) for file in surveyed)
    invocation.tell(
        f"Files: {len(surveyed)}. Shots: {count}. Check and complete {path}, then load it and attach the files.",
        f"共 {len(surveyed)} 个文件、{count} 个镜头。请核对并补全 {path}，然后载入并挂接这些文件。",
    )
    if found.failures:
        raise typer.Exit(1)
