import shutil

import pytest
import stores
from stores import exported
from support import EXAMPLES, cli, item

import bianmu
from bianmu.query.stores import connection, remote

pytestmark = pytest.mark.long
BASE = "http://localhost:8000/"
FOREIGN = "<urn:a> <urn:b> <urn:c>"
NOTE = f'<{BASE}resource/A> <http://purl.org/dc/terms/subject> "theirs"'


@pytest.fixture
def store(monkeypatch):
    monkeypatch.setattr(connection, "PAUSES", (0, 0))
    with stores.mock() as state:
        yield state


@pytest.fixture
def films(catalog, write):
    catalog.load([write("a.txt", item("甲", "标识符：A")), write("b.txt", item("乙", "标识符：B"))])
    return catalog


def push(catalog, store, *options, path="/sparql", status=0, **more):
    store.sent.clear()
    done = cli("push", "-c", catalog._folder, store.url + path, *options, **more)
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def test_passing_faults_are_retried_and_nothing_internal_is_sent(store, examples, tmp_path):
    copy = bianmu.Catalog(shutil.copytree(examples._folder, tmp_path / "copy"))

    def answer(sent):
        if sent.headers["Authorization"] != "Bearer key":
            return 401, {}
        return (503, {}) if len(store.sent) % 3 == 0 else None

    store.answer = answer
    said = push(copy, store, env={"BIANMU_TOKEN": "key"})
    assert (
        store.graph(None) == exported(copy) and f"now holds {len(exported(copy))} triples in the default graph" in said
    )
    assert "KF-0001" in (EXAMPLES / "gxgc.txt").read_text("utf-8") and "KF-0001" not in str(store.sent)
    push(copy, store, "--internal", env={"BIANMU_TOKEN": "key"})
    assert store.graph(None) == exported(copy, internal=True)
    push(copy, store, env={"BIANMU_TOKEN": "key"})
    assert store.graph(None) == exported(copy)


@pytest.mark.parametrize("status", [301, 302, 307, 308])
def test_a_redirect_is_refused_and_the_new_address_named(store, films, status):
    store.answer = lambda sent: (status, {"Location": "/moved/sparql"})
    assert f"redirects to {store.url}/moved/sparql" in push(films, store, status=1)
    assert len(store.sent) == 1


def test_a_store_that_takes_updates_and_keeps_nothing_is_an_error(store, films):
    store.answer = lambda sent: (200, {}) if sent.kind == "update" else None
    said = push(films, store, status=1)
    assert "doesn't show it" in said and "now holds" not in said


def test_a_store_that_loses_some_is_an_error(store, films):
    store.answer = lambda sent: (200, {}) if '"乙"' in sent.text else None
    assert "were sent. Push again" in push(films, store, status=1)


def test_with_no_address_for_queries_no_count_is_claimed_until_one_is_given(store, films):
    store.paths = {"/in": ("update",), "/out": ("query",)}
    said = push(films, store, path="/in")
    assert "could not be verified" in said and "now holds" not in said
    assert "甲" in cli("query", "SELECT ?t { ?r bm:properTitle ?t }", "--endpoint", store.url + "/out").stdout
    before = len(store.data)
    assert "now holds" in push(films, store, "--query-endpoint", store.url + "/out", path="/in")
    assert len(store.data) == before
    push(films, store, "--query-endpoint", store.url + "/nowhere", path="/in", status=1)


def test_a_first_push_uses_the_graph_store_protocol_and_later_ones_send_only_changes(store, films, write):
    repository = "/repositories/av"
    store.paths = {
        repository: ("query",),
        f"{repository}/statements": ("update",),
        f"{repository}/rdf-graphs/service": ("graph",),
    }
    push(films, store, path=repository)
    assert [sent.kind for sent in store.sent if '"甲"' in sent.text] == ["graph"]
    films.load(write("b.txt", item("乙", "标识符：B", "摘要：\\u0022 \\\\u0041")))
    for _ in ("after a load", "after a rebuild"):
        assert "Sent the changes" in push(films, store, path=repository)
        assert store.graph(None) == exported(films)
        assert "甲" not in str(store.sent) and sum(len(sent.text) for sent in store.sent) < 10_000
        films.load(write("c.txt", item("丙")))
        films.rebuild()


@pytest.mark.parametrize("most_checksummed", [0, remote.MOST_CHECKSUMMED])
def test_what_is_missing_is_put_back_and_what_is_someone_elses_stays(
    store, films, tmp_path, monkeypatch, most_checksummed
):
    monkeypatch.setattr(remote, "MOST_CHECKSUMMED", most_checksummed)
    push(films, store)
    store.data.update(f"DELETE WHERE {{ <{BASE}resource/A> ?p ?o }}; INSERT DATA {{ {FOREIGN} . {NOTE} }}")
    films.remove(tmp_path / "b.txt")
    said = push(films, store)
    assert "not as it was left" in said and "left alone: 2" in said
    assert store.graph(None) == exported(films) | {FOREIGN, NOTE}
    assert "0 added, 0 removed" in push(films, store)


def test_a_changed_value_is_noticed_though_the_count_is_the_same(store, films):
    push(films, store, "--graph", "urn:g")
    title = f"<{BASE}resource/A> <http://purl.org/dc/terms/title>"
    store.data.update(
        f'DELETE DATA {{ GRAPH <urn:g> {{ {title} "甲" }} }}; INSERT DATA {{ GRAPH <urn:g> {{ {title} "申" }} }}'
    )
    assert "not as it was left" in push(films, store, "--graph", "urn:g")
    assert store.graph("urn:g") == exported(films)


def test_a_store_that_is_put_back_from_a_backup_loses_what_has_since_been_withheld(store, films, tmp_path):
    push(films, store)
    store.data.update(f"INSERT DATA {{ {FOREIGN} }}")
    backup = list(store.data)
    films.withhold(tmp_path / "b.txt")
    push(films, store)
    store.data.clear()
    store.data.extend(backup)
    assert "not as it was left" in push(films, store)
    assert store.graph(None) == exported(films) | {FOREIGN}


def test_a_failed_push_of_everything_leaves_the_old_data(store, films, write):
    push(films, store)
    before = store.graph(None)
    films.rebuild(base="http://new.example/")
    store.answer = lambda sent: (503, {}) if '"乙"' in sent.text else None
    assert "503" in push(films, store, status=1)
    assert store.graph(None) == before
    assert "never ended" in cli("query", "holdings", "--endpoint", store.url + "/sparql").stderr
    store.answer = lambda sent: None
    assert "never ended" in push(films, store)
    assert store.graph(None) == exported(films)


def test_someone_elses_default_graph_is_left_alone(store, films):
    store.data.update(f"INSERT DATA {{ {FOREIGN} GRAPH <{BASE}> {{ {NOTE} }} }}")
    assert f"in <{BASE}>" in push(films, store)
    assert (store.graph(None), store.graph(BASE)) == ({FOREIGN}, exported(films) | {NOTE})


def test_a_second_catalogue_with_the_same_base_deletes_nothing(store, films, tmp_path, write):
    push(films, store)
    copy = bianmu.Catalog(shutil.copytree(films._folder, tmp_path / "copy"))
    other = bianmu.Catalog(tmp_path / "other")
    other.load(write("other.txt", item("丁", "标识符：A")))
    assert "same base" in push(other, store)
    copy.rebuild(base="http://copy.example/")
    push(copy, store)
    graphs = [store.graph(name) for name in (None, BASE, "http://copy.example/")]
    assert graphs == list(map(exported, (films, other, copy)))


def test_a_catalogue_that_has_only_some_of_anothers_records_does_not_take_its_graph(store, films, tmp_path, write):
    films.load(write("c.txt", item("丙", "标识符：C")))
    push(films, store)
    copy = bianmu.Catalog(shutil.copytree(films._folder, tmp_path / "copy"))
    copy.remove(tmp_path / "c.txt")
    assert "same base" in push(copy, store)
    assert (store.graph(None), store.graph(BASE)) == (exported(films), exported(copy))


def test_a_catalogue_that_is_loaded_afresh_or_moved_replaces_its_own(store, films, tmp_path):
    push(films, store)
    shutil.rmtree(films._folder)
    films.load(tmp_path / "a.txt")
    assert "Removed, as having this catalogue's subjects" in push(films, store)
    moved = bianmu.Catalog(films._folder.rename(tmp_path / "moved"))
    assert "Sent the changes" in push(moved, store)
    elsewhere = bianmu.Catalog(tmp_path / "elsewhere")
    elsewhere.load([tmp_path / "a.txt", tmp_path / "b.txt"])
    assert "pushed from another folder" in push(elsewhere, store)
    assert store.graph(None) == exported(elsewhere) and len(store.data) == len(exported(elsewhere)) + 1


@pytest.mark.parametrize("has_marks", [True, False], ids=["its memory is lost", "the first release pushed it"])
def test_the_old_graph_is_found_after_a_new_base(store, films, tmp_path, has_marks):
    store.data.update(f"INSERT DATA {{ {FOREIGN} }}")
    push(films, store, "--internal")
    shutil.rmtree(films._folder / "pushes")
    if not has_marks:
        store.data.update("DROP GRAPH <https://w3id.org/bianmu/graph/pushes>")
    films.withhold(tmp_path / "b.txt")
    films.rebuild(base="http://new.example/")
    push(films, store)
    assert store.graph(BASE) == exported(films)


def test_after_a_push_that_never_ended_only_its_own_triples_go(store, films, write):
    push(films, store)
    store.data.update(f"INSERT DATA {{ {NOTE} }}")
    push(films, store)
    films.load(write("b.txt", item("半途", "标识符：B")))
    store.answer = lambda sent: (503, {}) if "COUNT" in sent.text and "半途" in str(store.graph(None)) else None
    push(films, store, status=1)
    store.answer = lambda sent: None
    films.load(write("b.txt", item("终稿", "标识符：B")))
    store.paths["/other"] = store.paths["/sparql"]
    assert "never ended" in push(films, store, path="/other")
    assert store.graph(None) == exported(films) | {NOTE}


def test_a_withheld_record_is_never_left_there_as_someone_elses(store, films, tmp_path):
    push(films, store)
    backup = [quad for quad in store.data if "resource/B" in str(quad.subject)]
    films.withhold(tmp_path / "b.txt")
    store.answer = lambda sent: (200, {}) if sent.text.startswith("DELETE DATA") else None
    assert "told to delete" in push(films, store, status=1)
    store.answer = lambda sent: None
    push(films, store)
    store.data.extend(backup)
    push(films, store)
    assert store.graph(None) == exported(films)


def test_a_page_that_answers_anything_is_an_error_and_another_graph_of_ours_is_named(store, films):
    store.answer = lambda sent: (200, {})
    push(films, store, status=1)
    store.answer = lambda sent: None
    push(films, store, "--graph", "urn:staff", "--internal")
    assert "also in <urn:staff>" in push(films, store)


def test_a_graph_too_large_to_copy_at_once_is_still_replaced(store, films):
    store.data.update(f"INSERT DATA {{ GRAPH <urn:g> {{ {FOREIGN} }} }}")
    store.answer = lambda sent: (500, {}) if sent.text.startswith("COPY") else None
    push(films, store, "--graph", "urn:g")
    assert store.graph("urn:g") == exported(films)


@pytest.mark.parametrize("algorithm", ["MD5", "SHA-256"])
def test_any_digest_realm_is_accepted(store, films, algorithm):
    store.paths["/store"] = ("graph",)
    store.answer = stores.wanting_digest(algorithm, "口令")
    assert "access refused" in push(films, store, env={"BIANMU_USER": "me", "BIANMU_PASSWORD": "no"}, status=1)
    push(films, store, env={"BIANMU_USER": "me", "BIANMU_PASSWORD": "口令"})
    assert store.graph(None) == exported(films)


def abstracts(write, word):
    """600 abstracts of 1,200 Chinese characters, each in two triples: over 4 MB, and over 12 MB as a form."""
    return write("long.txt", "".join(item(f"片{n}", f"标识符：L{n}", f"摘要：{word * 600}{n}") for n in range(600)))


@pytest.mark.parametrize(
    ("refusal", "takes_direct"),
    [(413, True), (400, False), (None, True)],
    ids=["413", "a form is refused with 400", "it hangs up"],
)
def test_long_edits_go_to_a_store_that_refuses_bodies_over_one_mib(store, catalog, write, refusal, takes_direct):
    store.paths["/store"] = ("graph",)
    store.largest = 1 << 20
    store.too_large = refusal
    store.answer = lambda sent: (415, {}) if sent.kind == "update" and not (takes_direct or sent.is_form) else None
    catalog.load(abstracts(write, "初稿"))
    push(catalog, store)
    catalog.load(abstracts(write, "定稿"))
    assert "Sent the changes" in push(catalog, store)
    assert store.graph(None) == exported(catalog)
    assert {sent.is_form for sent in store.sent if "定稿" in sent.text} == {not takes_direct}


def test_one_passing_fault_does_not_make_the_requests_smaller(store, films):
    faults = [(500, {})]
    store.answer = lambda sent: faults.pop() if faults and len(sent.text) > 50_000 else None
    push(films, store)
    first, second, *_ = [sent.text for sent in store.sent if len(sent.text) > 50_000]
    assert first == second


def test_one_triple_that_is_too_large_is_named(store, films, write):
    push(films, store)
    store.largest = 100_000
    films.load(write("b.txt", item("乙", "标识符：B", "摘要：" + "长" * 40_000)))
    said = push(films, store, status=1)
    assert f"<{BASE}resource/B>" in said and "abstract" in said and "limit on the size of a request" in said


@pytest.mark.parametrize("fault", ["refuses", "fails", "ignores", "reads as Latin-1"])
def test_forms_are_kept_for_a_store_that_mistakes_a_direct_update(store, films, fault):
    def answer(sent):
        if sent.kind != "update" or sent.is_form:
            return None
        if fault == "reads as Latin-1":
            store.data.update(sent.text.encode().decode("latin-1"))
        return {"refuses": 415, "fails": 502}.get(fault, 200), {}

    store.answer = answer
    push(films, store)
    assert store.graph(None) == exported(films) and len(store.data) == len(exported(films)) + 1


def test_a_store_may_take_only_direct_updates(store, films):
    store.answer = lambda sent: (415, {}) if sent.kind == "update" and sent.is_form else None
    push(films, store, path="/sparql?key=1")
    assert store.graph(None) == exported(films)


@pytest.mark.parametrize(
    ("query", "update", "graphs"),
    [
        ("/ds/query", "/ds/update", "/ds/data"),
        ("/repositories/av", "/repositories/av/statements", "/repositories/av/rdf-graphs/service"),
        ("/repositories/data", "/repositories/data/statements", "/repositories/data/rdf-graphs/service"),
    ],
)
def test_any_one_of_a_stores_addresses_will_do(store, films, query, update, graphs):
    store.paths = {query: ("query",), update: ("update",), graphs: ("graph",)}
    assert "now holds" in push(films, store, path=graphs)
    assert [sent.path for sent in store.sent if '"甲"' in sent.text] == [graphs]
    for path in (query, update):
        assert "0 added, 0 removed" in push(films, store, path=path)
    assert "甲" in cli("query", "SELECT ?t { ?r bm:properTitle ?t }", "--endpoint", store.url + graphs).stdout
    assert "--graph" in push(films, store, path=graphs + "?graph=urn:g", status=2)
