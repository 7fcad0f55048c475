"""Measure `attach` against `ffmpeg` on the same frames, and its memory against a file's length. It needs `ffmpeg`."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import BIANMU, Cost, Row, cost, load, medians, print_table
from bianmu.cli.options import cores
from bianmu.values.timecode import frames_text

FFMPEG = ("ffmpeg", "-v", "error", "-y")
RATE = 25
SHOT_FRAMES = 6 * RATE
FILES = 4
MINUTES = 5


class Kind(NamedTuple):
    name: str
    suffix: str
    size: str
    options: str


SD = Kind("MPEG-2 SD", "mpg", "720x576", "-c:v mpeg2video -b:v 6M -g 12 -bf 2 -aspect 4:3 -c:a mp2 -f vob")
HD = Kind("H.264 HD", "mp4", "1920x1080", "-c:v libx264 -preset veryfast -b:v 8M -g 50 -c:a aac")


def ffmpeg(*arguments: object) -> None:
    subprocess.run([*FFMPEG, *map(str, arguments)], check=True)


def write_film(path: Path, kind: Kind, minutes: int) -> None:
    """Twelve seconds of a moving, grainy picture, over and over."""
    piece = path.with_name(f"piece.{kind.suffix}")
    picture = f"testsrc2=s={kind.size}:r={RATE}:d=12,noise=alls=12:allf=t"
    ffmpeg("-f", "lavfi", "-i", picture, "-f", "lavfi", "-i", "sine=r=48000:d=12", *kind.options.split(), piece)
    ffmpeg("-stream_loop", -1, "-i", piece, "-t", minutes * 60, "-c", "copy", *(["-f", "vob"] * (kind is SD)), path)
    piece.unlink()


def shot_starts(minutes: int) -> range:
    return range(0, minutes * 60 * RATE, SHOT_FRAMES)


def records(name: str, minutes: int) -> str:
    blocks = [
        f"规范：gyt\n正题名：{name}\n制式：PAL\n入点：00:00:00:00\n实长：{frames_text(minutes * 60 * RATE, RATE)}\n"
    ]
    for start in shot_starts(minutes):
        times = f"入点：{frames_text(start, RATE)}\n实长：{frames_text(SHOT_FRAMES, RATE)}"
        blocks.append(f"层次：镜头\n镜头名：{name}-{start}\n{times}\n")
    return "\n".join([*blocks, ""])


def prepare(folder: Path, kind: Kind, files: int, minutes: int) -> list[Path]:
    (folder / "media").mkdir(parents=True)
    films = [folder / "media" / f"film{number}.{kind.suffix}" for number in range(files)]
    write_film(films[0], kind, minutes)
    for film in films[1:]:
        shutil.copyfile(films[0], film)
    (folder / "records.txt").write_text("".join(records(film.stem, minutes) for film in films), "utf-8")
    load(folder / "records.txt", folder / "loaded")
    return films


def attach(folder: Path, *options: str) -> Cost:
    shutil.rmtree(folder / "catalog", ignore_errors=True)
    shutil.copytree(folder / "loaded", folder / "catalog")
    return cost(*BIANMU, "attach", folder / "media", "-c", folder / "catalog", *options)


def on_all_cores(commands: list[list[object]]) -> None:
    with ThreadPoolExecutor(cores()) as pool:
        list(pool.map(lambda arguments: ffmpeg(*arguments), commands))


def against_ffmpeg(folder: Path, kind: Kind, films: list[Path]) -> Row:
    """The quicker of its two ways counts: a seek for each frame, or one pass through each file."""
    middles = [start + SHOT_FRAMES // 2 for start in shot_starts(MINUTES)]
    every_middle = f"select='eq(mod(n,{SHOT_FRAMES}),{SHOT_FRAMES // 2})',scale=480:-2"
    seeks = [
        ["-ss", frame / RATE, "-i", film, "-frames:v", 1, "-vf", "scale=480:-2", folder / f"{film.stem}-{frame}.jpg"]
        for film in films
        for frame in middles
    ]
    passes = [["-i", film, "-vf", every_middle, "-vsync", "vfr", folder / f"{film.stem}-%d.jpg"] for film in films]
    ours, by_seeking = medians(3, lambda: attach(folder, "--no-copies"), lambda: on_all_cores(seeks))
    (by_passing,) = medians(1, lambda: on_all_cores(passes))  # which is far slower
    theirs = min(by_seeking, by_passing)
    assert len(list((folder / "catalog").rglob("*.jpg"))) == len(seeks)
    measure = f"attach {FILES} files of {kind.name} with {len(seeks)} key frames, against `ffmpeg`"
    return Row(measure, f"{ours:.1f} s against {theirs:.1f} s", f"{ours / theirs:.2f}×", "≤ 1.5×")


def with_copies(folder: Path, films: list[Path]) -> Row:
    alike = "-vf scale=640:480 -c:v libx264 -preset veryfast -crf 28 -g 50 -c:a aac -ac 2 -b:a 96k".split()
    copies = [["-i", film, *alike, folder / f"{film.stem}.mp4"] for film in films]
    ours, theirs = medians(1, lambda: attach(folder), lambda: on_all_cores(copies))
    measure = "the same with viewing copies, against `ffmpeg` making the copies alone"
    return Row(measure, f"{ours:.0f} s against {theirs:.0f} s", f"{ours / theirs:.2f}×", "")


def memory(work: Path) -> Row:
    peaks = []
    for minutes in (2, 20):
        prepare(work / str(minutes), SD, 1, minutes)
        peaks.append(attach(work / str(minutes), "--jobs", "1").gigabytes)
    short, long = peaks
    measure = "its memory for a file of 20 minutes, with frames and copy, against 2"
    return Row(measure, f"{long:.2f} GB against {short:.2f} GB", f"{long / short:.2f}×", "bounded")


def rows(work: Path) -> Iterator[Row]:
    yield against_ffmpeg(work / "hd", HD, prepare(work / "hd", HD, FILES, MINUTES))
    films = prepare(work / "sd", SD, FILES, MINUTES)
    yield against_ffmpeg(work / "sd", SD, films)
    yield with_copies(work / "sd", films)
    yield memory(work)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print_table(rows(Path(scratch)))
