"""What many tests need: running the command, and looking at a catalogue."""

import io
import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path

import httpx
import psutil
import pytest

from bianmu.cli import main
from bianmu.query.export import triples
from bianmu.store.graph import INTERNAL
from bianmu.store.snapshot import snapshot

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "examples"
SHARED = ROOT.parent / "shared"
PROFILES = ("gyt", "gxgc", "gxgc-feature", "nlc-video", "nlc-audio")
COMMAND = (sys.executable, "-m", "bianmu")
_GRAPHS_READ = {}  # the one that was used last is at the end


def _captured(stream):
    """What was written, with line ends as `subprocess` gives them."""
    stream.flush()
    return stream.buffer.getvalue().decode("utf-8").replace("\r\n", "\n").replace("\r", "\n")


def cli(*arguments, env=None, cwd=None):
    """Run the command in this process. The result is that of `subprocess.run`, and a crash is raised as it is."""
    command = ["bianmu", *map(str, arguments)]
    stdout = io.TextIOWrapper(io.BytesIO(), "utf-8")
    stderr = io.TextIOWrapper(io.BytesIO(), "utf-8")
    status = 0
    with pytest.MonkeyPatch.context() as patch, redirect_stdout(stdout), redirect_stderr(stderr):
        patch.setattr(sys, "argv", command)
        for name, value in (env or {}).items():
            patch.setenv(name, value)
        if cwd:
            patch.chdir(cwd)
        try:
            main()
        except SystemExit as ended:
            status = ended.code or 0
    return subprocess.CompletedProcess(command, status, _captured(stdout), _captured(stderr))


def cli_process(*arguments, env=None, **options):
    """Run the command in a process of its own, where that is the point: its locale, streams, limits or signals."""
    environment = os.environ | (env or {})
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", env=environment, **options
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done


def programme(title, *lines, duration="00:30:00:00", system="PAL"):
    """A GY/T programme in labelled text that has no finding, unless the further lines give it one."""
    required = f"创建者名称：某电视台\n责任方式：策划\n实长：{duration}\n入点：00:00:00:00\n色彩：彩色\n制式：{system}"
    return "\n".join(["规范：gyt", f"正题名：{title}", required, *lines, "\n"])


def shot(title, start="00:01:00:00", duration="00:00:10:00", *lines):
    return "\n".join(["层次：镜头", f"镜头名：{title}", f"实长：{duration}", f"入点：{start}", *lines, "\n"])


def item(title, *lines, level="个体", profile="nlc-video"):
    return "\n".join([f"规范：{profile}", f"层次：{level}", f"题名：{title}", *lines, "\n"])


def rows(catalog, query, **params):
    return [tuple(None if term is None else str(term) for term in row) for row in catalog.query(query, params)]


def sheet(header, *lines, profile="nlc-video"):
    """A CSV file that names its profile."""
    return "\n".join([f"{header},规范", *(f"{line},{profile}" for line in lines), ""])


def iris(catalog):
    """By title."""
    return dict(rows(catalog, "SELECT ?t ?r { ?r bm:properTitle ?t }"))


def counts(summary):
    return summary.added, summary.changed, summary.removed, summary.unchanged


def column(catalog, query, **params):
    return sorted(row[0] for row in rows(catalog, query, **params))


def _graph_state(catalog):
    """What tells one stored graph from another: the name of its folder, and each file's name, size and time."""
    with snapshot(catalog._folder) as now:
        statuses = {path.name: path.stat() for path in sorted((catalog._folder / now.version).iterdir())}
    return now.version, tuple((name, status.st_size, status.st_mtime_ns) for name, status in statuses.items())


def stored_triples(catalog, internal=True):
    """Reading a graph takes longer than most writes, so the last few are kept while their files stay the same."""
    state = _graph_state(catalog)
    if state not in _GRAPHS_READ:
        with snapshot(catalog._folder) as now:
            public = sorted(map(str, triples(now.store, internal=False)))
            hidden = [str(quad.triple) for quad in now.store.quads_for_pattern(None, None, None, INTERNAL)]
        if len(_GRAPHS_READ) >= 8:
            del _GRAPHS_READ[next(iter(_GRAPHS_READ))]
        _GRAPHS_READ[state] = public, hidden
    public, hidden = _GRAPHS_READ[state] = _GRAPHS_READ.pop(state)
    return sorted(public + hidden) if internal else list(public)


def brief(findings, *severities):
    return [(f.severity, f.rule, f.clause) for f in findings if f.severity in (severities or ("error", "warning"))]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return outcome


@contextmanager
def running(command, log, *, with_children=False, **options):
    """`with_children` is for a script that starts the real program, and doesn't pass a signal on."""
    with log.open("wb") as out:
        process = subprocess.Popen(list(map(str, command)), stdout=out, stderr=out, stdin=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        if with_children:
            for child in psutil.Process(process.pid).children(recursive=True):
                child.kill()
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


@contextmanager
def serving(folder, *arguments, command=COMMAND):
    """A real server on loopback. Gives its address, and fails if it ever logged a traceback."""
    log = folder.with_name(f"{folder.name}-{time.monotonic_ns()}.log")
    with running([*command, "serve", "-c", folder, "--port", "0", *arguments], log) as process:

        def address():
            assert process.poll() is None, log.read_text("utf-8")
            return re.search(r"http://127\.0\.0\.1:\d+/", log.read_text("utf-8"))

        yield wait_for(address)[0]
    assert "Traceback" not in log.read_text("utf-8"), log.read_text("utf-8")


@contextmanager
def visiting(catalog, *arguments, settings=""):
    """A client of a server of this catalogue."""
    (catalog._folder / "bianmu.toml").write_text(settings, "utf-8")
    with (
        serving(catalog._folder, *arguments) as address,
        httpx.Client(base_url=address, headers={"Accept-Language": "en"}, timeout=60, trust_env=False) as client,
    ):
        yield client
