import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import item, visiting
from web.clients import TITLE_QUERY, ask

import bianmu
from bianmu.store.settings import Settings
from bianmu.web.errors import HttpError
from bianmu.web.pool import Pool

pytestmark = pytest.mark.long
ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"


@pytest.fixture(scope="module")
def limited(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limited")
    (folder / "a.txt").write_text(item("建国大业"), "utf-8")
    catalog = bianmu.Catalog(folder / "c")
    catalog.load(folder / "a.txt")
    settings = "query_seconds=4\nquery_memory_mb=60\nresult_mb=0.1\nworkers=2\nqueue=1"
    with visiting(catalog, settings=settings) as client:
        yield client


def test_an_endless_join_is_stopped_while_others_get_answers(limited):
    answered_meanwhile = 0
    with ThreadPoolExecutor() as threads:
        endless = threads.submit(ask, limited, ENDLESS)
        while not endless.done():
            assert ask(limited, TITLE_QUERY).text == "t\r\n建国大业\r\n"
            if not endless.done():
                answered_meanwhile += 1
    assert endless.result().status_code == 503
    assert "query_seconds" in endless.result().text
    assert answered_meanwhile > 1  # the first may have come before the endless one started


@pytest.mark.parametrize(
    ("setting", "status", "query"),
    [
        ("query_memory_mb", 503, "SELECT * { ?a ?b ?c . ?d ?e ?f } ORDER BY ?c"),
        ("result_mb", 413, "SELECT * { ?a ?b ?c }"),
    ],
)
def test_each_limit_names_its_setting(limited, setting, status, query):
    response = ask(limited, query)
    assert response.status_code == status
    assert setting in response.text


def test_a_full_queue_refuses(limited):
    with ThreadPoolExecutor(4) as pool:
        texts = [response.text for response in pool.map(lambda _: ask(limited, ENDLESS), range(4))]
    assert sorted("queue" in text for text in texts) == [False, False, False, True]


def test_a_fault_in_a_job_is_not_put_down_to_the_visitor(capfd):
    pool = Pool(Settings(workers=1))
    try:
        with pytest.raises(HttpError, match="the server's log says why") as raised:
            pool.run(int, "no number")
        assert (raised.value.status, pool.run(int, "7")) == (500, 7)
        with pytest.raises(HttpError, match="a reason that is not known") as raised:
            pool.run(os._exit, 9)
        assert (raised.value.status, pool.run(int, "7")) == (500, 7)
    finally:
        pool.close()
    logged = capfd.readouterr().err
    assert "ValueError: invalid literal" in logged and "ended with code 9" in logged
