"""Damaged files, and runs that are stopped, with real processes."""

import os
import random
import signal
import subprocess
import time

import pytest
from attaching import FOUR_SECONDS, attach, key_frames
from footage import RED, make
from support import COMMAND, programme, wait_for

from bianmu.media.workers import Task, media_workers
from bianmu.model import limits

pytestmark = pytest.mark.slow


def test_a_crash_or_a_hang_costs_only_its_own_file(monkeypatch):
    with media_workers(2) as workers:
        crashing = [Task("crash", os._exit, (11,)), *(Task(n, abs, (-n,)) for n in (1, 2, 3))]
        results = dict(workers.run(crashing))
        monkeypatch.setattr(limits, "STALLED_SECONDS", 1)
        results |= dict(workers.run([Task("hang", time.sleep, (600,))]))
    assert "crashed the decoder" in str(results.pop("crash"))
    assert "made no progress" in str(results.pop("hang"))
    assert results == {1: 1, 2: 2, 3: 3}


def test_each_damaged_file_gets_one_line_and_the_rest_are_attached(catalog, write, tmp_path):
    names = ["好", "空", "乱", "头", "表", "管", "链"]
    catalog.load(write("a.txt", "".join(programme(name, duration=FOUR_SECONDS) for name in names)))
    good = make(tmp_path / "media/好.mp4")
    write("media/空.avi", b"")
    write("media/乱.mxf", random.Random(1).randbytes(100_000))
    write("media/头.mp4", good.read_bytes()[:3000])
    write("media/表.ts", f"#EXTM3U\n#EXT-X-TARGETDURATION:4\n#EXTINF:4,\n{good}\n#EXT-X-ENDLIST\n")
    os.mkfifo(tmp_path / "media/管.mpg")
    (tmp_path / "media/链.mov").symlink_to("链.mov")
    (tmp_path / "media/again").symlink_to(tmp_path / "media")
    done = attach(catalog, tmp_path / "media", status=1)
    assert sorted(line.partition(":")[0].rpartition("/")[2][0] for line in done.stderr.splitlines()) == sorted(
        names[1:]
    )
    assert key_frames(catalog) == {"好": [50]}


@pytest.mark.long
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_goes_on_where_it_was(catalog, write, tmp_path, stop):
    wanted = list(range(0, 1500, 2))
    catalog.load(write("a.txt", programme("甲", f"关键帧：{' '.join(map(str, wanted))}", duration="00:01:00:00")))
    film = make(tmp_path / "甲.mp4", [(1500, RED)], audio=None, size=(128, 96))
    command = [*COMMAND, "attach", film, "-c", catalog._folder, "--jobs", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8") as process:
        wait_for(lambda: any(catalog._folder.rglob("*.jpg")))
        process.send_signal(stop)
        assert "Traceback" not in process.stderr.read()  # which ends only when its workers have gone too
    kept = len(list(catalog._folder.rglob("*.jpg")))
    assert f"Key frames made: {len(wanted) - kept}." in attach(catalog, film).stdout
    assert key_frames(catalog) == {"甲": wanted}
