"""The files that a command is to read."""

from collections.abc import Iterable
from pathlib import Path

from bianmu.cli import render
from bianmu.cli.invocation import Invocation
from bianmu.formats.sources import Options, Source, find_files
from bianmu.model.errors import UsageError

_EXPECTED_BESIDE = (".md", ".toml")  # notes and mappings lie among the records, and need no remark
_NAMES_SHOWN = 3


def _refuse_overwriting(sources: list[Source], output: Path) -> None:
    if any(Path(source.name).resolve() == output.resolve() for source in sources):
        raise UsageError(
            f"{output} is one of the files to read; write to another", f"{output} 是输入文件之一，请另选输出位置"
        )


def tell_passed_over(invocation: Invocation, not_media: list[str]) -> None:
    if not_media:
        names = render.first_few(not_media, _NAMES_SHOWN)
        invocation.tell(
            f"Passed over, as neither media files nor their captions ({len(not_media)}): {names}",
            f"已跳过 {len(not_media)} 个既非媒体也非其字幕的文件：{names}",
        )


def find_sources(
    invocation: Invocation, paths: list[Path], options: Options, outputs: Iterable[Path | None] = ()
) -> list[Source]:
    """The catalogue files among the paths. It tells of those passed over, and refuses any that is also an output."""
    sources, passed_over = find_files(paths, options)
    for output in outputs:
        if output:
            _refuse_overwriting(sources, output)
    unexpected = [name for name in passed_over if Path(name).suffix.lower() not in _EXPECTED_BESIDE]
    if unexpected:
        names = render.first_few(unexpected, _NAMES_SHOWN)
        invocation.tell(
            f"Passed over, as not catalogue files ({len(unexpected)}): {names}",
            f"已跳过 {len(unexpected)} 个非编目文件：{names}",
        )
    return sources
