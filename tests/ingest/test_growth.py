"""Work that must grow no faster than its input. It is counted in SQLite's own steps, which no busy machine alters."""

import sqlite3

import pytest
from support import programme, sheet, shot

import bianmu

pytestmark = pytest.mark.slow


def all_edited(catalog, write, size):
    for colour in ("彩色", "黑白"):
        lines = [f"新闻联播,N{number},新闻联播,{colour}" for number in range(size)]
        summary = catalog.load(write(f"{size}.csv", sheet("正题名,标识代码,参考,色彩", *lines, profile="gyt")))
    assert summary.changed == size
    catalog.withhold(write(f"{size}.csv", ""))
    catalog.undo()
    assert catalog.undo().changed == size


def renamed_shots(catalog, write, size):
    shots = "".join(shot(f"镜头{n}", f"00:{n // 60:02}:{n % 60:02}:00", "00:00:01:00") for n in range(size))
    catalog.load(old := write(f"old-{size}.txt", programme("素材") + shots))
    old.unlink()
    assert catalog.load(write(f"new-{size}.txt", programme("素材", "内容描述：补") + shots)).unchanged == size
    assert catalog.remove(write(f"new-{size}.txt", "")) == size + 1


@pytest.mark.long
@pytest.mark.parametrize("work", [all_edited, renamed_shots])
def test_four_times_the_records_take_about_four_times_the_steps(work, write, tmp_path, monkeypatch):
    steps = []
    connect = sqlite3.connect

    def counting(*arguments, **options):
        db = connect(*arguments, **options)
        db.set_progress_handler(lambda: steps.append(1), 100)
        return db

    monkeypatch.setattr(sqlite3, "connect", counting)
    work(bianmu.Catalog(tmp_path / "few"), write, 150)
    few = len(steps)
    work(bianmu.Catalog(tmp_path / "many"), write, 600)
    assert few < len(steps) - few < 5 * few
