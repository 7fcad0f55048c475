"""Time and memory of a command, and the time of requests to a server."""

import os
import re
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

BIANMU = (sys.executable, "-m", "bianmu", "--lang", "en")


class Cost(NamedTuple):
    seconds: float
    gigabytes: float  # the peak of resident memory, summed over the process and its children
    cores: float  # processor time over elapsed time
    output: str


class Row(NamedTuple):
    """One line of the table in docs/performance.md."""

    measure: str
    seen: str
    ratio: str
    target: str


def print_table(rows: Iterable[Row]) -> None:
    print("| measure | seen | ratio | target |\n|---|---|---|---|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def _importing(code: Path | None) -> dict[str, str] | None:
    return os.environ | {"PYTHONPATH": str(code)} if code else None


def cost(*command: object, code: Path | None = None) -> Cost:
    """`code` is the folder to import bianmu from, if not the installed one."""
    peak, busy, ended = 0, {}, threading.Event()

    def watch(root: psutil.Process) -> None:
        nonlocal peak
        while not ended.wait(0.25):
            with suppress(psutil.Error):
                family = [root, *root.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
                busy.update({member.pid: sum(member.cpu_times()[:2]) for member in family})

    start = time.perf_counter()
    with psutil.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, encoding="utf-8", env=_importing(code)
    ) as process:
        threading.Thread(target=watch, args=(process,), daemon=True).start()
        output = process.communicate()[0]
        ended.set()
    seconds = time.perf_counter() - start
    if process.returncode:
        raise SystemExit(f"failed: {command}")
    return Cost(seconds, peak / 1e9, sum(busy.values()) / seconds, output)


def load(source: Path, catalog: Path) -> Cost:
    return cost(*BIANMU, "load", source, "-c", catalog)


def medians(rounds: int, *actions: Callable[[], object]) -> list[float]:
    """Each action's median seconds. They take turns, so that a slow spell of the machine falls on all alike."""
    times: list[list[float]] = [[] for _ in actions]
    for _ in range(rounds):
        for own, action in zip(times, actions, strict=True):
            start = time.perf_counter()
            action()
            own.append(time.perf_counter() - start)
    return list(map(statistics.median, times))


@contextmanager
def server(catalog: Path, code: Path | None = None) -> Iterator[str]:
    command = [*BIANMU, "serve", "-c", str(catalog), "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8", env=_importing(code)) as process:
        try:
            yield re.findall(r"http://\S+", process.stderr.readline())[0]
        finally:
            process.terminate()
