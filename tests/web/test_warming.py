import logging
import threading
from contextlib import closing
from functools import partial

import psutil
import pytest
from support import COMMAND, PROFILES, item, running, wait_for
from web.clients import BROWSER, TITLE_QUERY, ask, client_of

from bianmu.store.settings import Settings
from bianmu.store.snapshot import latest_edition
from bianmu.web import warming
from bianmu.web.jobs import rehearsal
from bianmu.web.pool import Pool

pytestmark = pytest.mark.slow


def warm_up(client):
    warming.warm_up(client.app, client.app.state.site)


def files_in(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def test_first_requests_need_no_new_worker_and_no_template_compiled(examples, caplog, monkeypatch):
    caplog.set_level(logging.INFO, warming.__name__)
    files = files_in(examples._folder)
    with client_of(examples) as client:
        warm_up(client)
        assert "not warmed" not in caplog.text
        assert files_in(examples._folder) == files
        monkeypatch.delattr("jinja2.Environment.compile")
        monkeypatch.delattr("bianmu.web.pool._Worker")
        for path in ("", "resource/GX-0002", "search?q=山", "vocab/role", "shapes/gyt", "crosswalk/gyt/gxgc"):
            assert client.get(path, headers=BROWSER).status_code == 200
        assert ask(client, TITLE_QUERY).status_code == 200
        assert client.post("check", files={"file": ("a.txt", item("甲").encode())}).status_code == 200


def test_every_step_of_a_workers_preparation_succeeds(client):
    site = client.app.state.site
    for step in rehearsal.steps(site.accept_query(rehearsal.QUERY, latest_edition(site.folder)), PROFILES):
        step()


def test_workers_prepare_to_the_end_past_a_step_that_fails(tmp_path):
    with closing(Pool(Settings())) as pool:
        pool.start([partial(int, "no number"), (tmp_path / "prepared").touch])
        pool.finish_preparing()
        assert (tmp_path / "prepared").exists()
        assert pool.run(abs, -1) == 1


def test_an_empty_catalogue_is_warmed(catalog, write, caplog):
    caplog.set_level(logging.INFO, warming.__name__)
    source = write("a.txt", item("甲"))
    catalog.load(source)
    catalog.remove(source)
    with client_of(catalog) as client:
        warm_up(client)
        assert client.get("health").json()["records"] == 0
    assert "not warmed" not in caplog.text


def test_what_fails_stays_cold_and_the_rest_is_warmed(examples, caplog, monkeypatch):
    caplog.set_level(logging.INFO, warming.__name__)
    monkeypatch.delattr(warming, "compile_templates")
    monkeypatch.delattr(warming, "Results")
    with client_of(examples) as client:
        warm_up(client)
        assert ask(client, TITLE_QUERY).status_code == 200
    assert caplog.messages == ["not warmed: templates", "not warmed: records"]


def test_warming_that_hangs_is_not_waited_for(client, monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(warming, "_warm", lambda app, site: released.wait())
    monkeypatch.setattr(warming, "_MOST_SECONDS", 0.01)
    warm_up(client)
    released.set()


@pytest.mark.long
def test_serve_has_its_workers_when_it_gives_its_address(examples_folder, tmp_path):
    log = tmp_path / "log"
    with running([*COMMAND, "serve", "-c", examples_folder, "--port", "0"], log) as process:
        wait_for(lambda: "http://" in log.read_text("utf-8"))
        commands = [" ".join(child.cmdline()) for child in psutil.Process(process.pid).children(recursive=True)]
    assert sum("spawn_main" in command for command in commands) >= 2
