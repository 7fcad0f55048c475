import pytest
from support import item
from web.clients import ask, client_of

from bianmu.web.cache import Cache


def test_what_was_asked_for_longest_ago_goes_first():
    cache = Cache(0.25)
    for key in "ab":
        cache.put(key, key * 100_000)
    cache.get("a")
    cache.put("c", "c" * 100_000)
    cache.put("too large", "d" * 300_000)
    assert [key for key in ("a", "b", "c", "too large") if cache.get(key)] == ["a", "c"]


@pytest.mark.slow
def test_a_result_is_kept_until_the_catalogue_changes(catalog, write, monkeypatch):
    catalog.load(write("a.txt", item("甲")))
    query = "SELECT ?t { ?r bm:properTitle ?t }"
    with client_of(catalog) as client:
        pool = client.app.state.site.pool
        jobs = []
        run = pool.run
        monkeypatch.setattr(pool, "run", lambda *job: jobs.append(job) or run(*job))
        assert [ask(client, query).text for _ in range(2)] == ["t\r\n甲\r\n"] * 2
        assert len(jobs) == 1
        assert ask(client, query, "application/json").json()["head"]["vars"] == ["t"]
        catalog.withhold(catalog._folder.parent / "a.txt")
        assert ask(client, query).text == "t\r\n"
        assert len({ask(client, "SELECT (STRUUID() AS ?u) {}").text for _ in range(2)}) == 2
