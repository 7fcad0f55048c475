import json
import os
import shutil
from contextlib import contextmanager, suppress

import httpx
import jsonschema
import pytest
import referencing
from referencing.jsonschema import DRAFT7
from reviewing import LIBRARY, STATION, credit, fill, review
from support import free_port, item, running, serving, wait_for
from web.clients import client_of

import bianmu

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def union(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reconcile")
    catalog = bianmu.Catalog(folder / "catalog")
    secret = item("密档", "标识符：S1", credit("密某某"))
    internal = "规范：gxgc\n正题名：养鸡\n标识代码：G1\n验收意见：内部意见\n"
    for name, text in (("library", LIBRARY), ("station", STATION), ("secret", secret), ("centre", internal)):
        (folder / f"{name}.txt").write_text(text, "utf-8")
        catalog.load(folder / f"{name}.txt", holder=name)
    catalog.withhold(folder / "secret.txt")
    file = review(catalog, folder / "review.xlsx")
    fill(file, "authorities", "王刚", {"Told apart as": "演员", "Only in these records": "resource/A6"})
    catalog.load(fill(file, "authorities", "孙道临", {"Variants": "孙以亮", "Outside IRIs": "Q1"}))
    return catalog


@pytest.fixture(scope="module")
def site(union):
    with client_of(union, internal=True) as client:
        yield client


@pytest.fixture(scope="module")
def valid(shared):
    schemas = {path.stem: json.loads(path.read_bytes()) for path in (shared / "schemas/reconciliation-0.2").iterdir()}
    resources = [(schema["$id"], DRAFT7.create_resource(schema)) for schema in schemas.values() if "$id" in schema]
    registry = referencing.Registry().with_resources(resources)

    def check(name, response):
        assert response.status_code == 200, response.text
        jsonschema.Draft7Validator(schemas[name], registry=registry).validate(response.json())
        return response.json()

    return check


def ask(site, text, kind="work", **properties):
    query = {"query": text, "type": kind, "properties": [{"pid": name, "v": v} for name, v in properties.items()]}
    return site.post("reconcile", data={"queries": json.dumps({"q0": query})})


@pytest.mark.parametrize(
    ("text", "kind", "properties", "first", "is_match"),
    [
        ("《少林足球》", "work", {}, "resource/A2", True),
        ("少林足球", "work", {"year": "2002.0"}, "resource/A2", True),
        ("少林足球", "work", {"year": 1990}, "resource/A2", False),
        ("少林足球", "work", {"director": "李力持"}, "resource/A2", False),
        ("少林足球", "work", {"year": "不详", "director": "Stephen Chow"}, "resource/A2", True),
        ("别的片子", "work", {"identifier": "A2", "year": "2001"}, "resource/A2", False),
        ("少林足球2", "work", {}, "resource/A2", False),
        ("雷雨", "work", {}, "resource/A3", False),
        ("雷雨", "work", {"year": "1961-06-21"}, "resource/A4", True),
        ("雷雨", "work", {"director": "孫以亮"}, "resource/A3", True),
        ("功夫", "work", {"year": "2004"}, "resource/A1", False),
        ("", "work", {"identifier": "a4"}, "resource/A4", True),
        ("", "work", {"director": "孫以亮", "year": "1984年"}, "resource/A3", False),
        ("", "work", {"year": 1961}, "resource/A4", False),
        ("", "work", {"iri": "http://localhost:8000/resource/A2"}, "resource/A2", True),
        ("", None, {"title": "少林足球"}, "resource/A2", False),
        ("", "area", {"code": "220104"}, "vocab/area/220104", True),
        ("绵阳", "area", {}, "vocab/area/510700", True),
        ("朝阳区", "area", {}, "vocab/area/110105", False),
        ("朝阳区", "area", {"within": "吉林"}, "vocab/area/220104", True),
        ("英国伦敦", "area", {}, "vocab/area/GB", False),
        ("東海", "area", {}, "vocab/area/320722", False),
        ("導演", "vocab/role", {}, "vocab/role/director", True),
        ("译制导演", "vocab/role", {}, "vocab/role/director", False),
        ("少林足球", None, {}, "resource/A2", True),
    ],
)
def test_a_match_is_made_only_without_doubt(site, valid, text, kind, properties, first, is_match):
    result = valid("reconciliation-result-batch", ask(site, text, kind, **properties))["q0"]["result"]
    assert (result[0]["id"], result[0]["match"]) == (first, is_match)
    assert not any(one["match"] for one in result[1:])


def test_a_name_matches_by_a_variant_and_not_while_it_has_two_bearers_or_spellings(site):
    def found(text, **properties):
        return {one["name"]: one["match"] for one in ask(site, text, "name", **properties).json()["q0"]["result"]}

    assert found("孙以亮") == {"孙道临": True}
    assert found("", match="http://www.wikidata.org/entity/q-1") == {}
    assert found("", match="http://www.wikidata.org/entity/Q1") == {"孙道临": True}
    assert found("周星驰") == {"周星驰": False, "周星馳": False}
    assert found("王刚") == {"王刚": False, "王刚（演员）": False}
    assert found("王刚", works="铁齿铜牙") == {"王刚": False, "王刚（演员）": True}


def test_the_manifest_and_all_that_it_names_pass_the_schemas(site, valid):
    manifest = valid("manifest", site.get("reconcile"))
    for kind, plural, prefix, first in [
        ("entity", "entities", "少林", "resource/A2"),
        ("type", "types", "责任", "vocab/role"),
        ("property", "properties", "dir", "director"),
    ]:
        address = "".join(manifest["suggest"][kind].values())
        assert (
            valid(f"suggest-{plural}-response", site.get(address, params={"prefix": prefix}))["result"][0]["id"]
            == first
        )
    for kind in manifest["defaultTypes"]:
        address = "".join(manifest["extend"]["propose_properties"].values())
        assert valid("data-extension-property-proposal", site.get(address, params={"type": kind["id"]}))["properties"]
    preview = site.get(manifest["preview"]["url"].replace("{{id}}", "resource%2FA3"))
    assert "孙道临" in preview.text and "frame-ancestors *" in preview.headers["content-security-policy"]
    assert "frame-ancestors 'self'" in site.get("resource/A3").headers["content-security-policy"]
    assert site.get(manifest["view"]["url"].replace("{{id}}", "resource%2FA3")).headers["location"] == "../resource/A3"


def extended(site, ids, names):
    return site.get("reconcile", params={"extend": json.dumps({"ids": ids, "properties": [{"id": n} for n in names]})})


def test_data_extension(site, valid):
    every = [one["id"] for one in site.get("reconcile/suggest/property").json()["result"]]
    ids = ["resource/A3", "resource/B1", "vocab/area/513221", "vocab/role/director", "resource/none", "> }"]
    found = valid("data-extension-response", extended(site, ids, every))["rows"]
    assert found["resource/A3"]["year"] == [{"int": 1984}]
    assert found["resource/B1"]["seconds"] == [{"float": 1800.0}]
    assert found["vocab/area/513221"]["broader"] == [{"id": "vocab/area/513200", "name": "阿坝藏族羌族自治州"}]
    assert not any(found["resource/none"].values()) and not any(found["> }"].values())
    (director,) = found["resource/A3"]["director"]
    outside = extended(site, [director["id"]], ["match"]).json()["rows"][director["id"]]
    assert outside == {"match": [{"str": "http://www.wikidata.org/entity/Q1"}]}


def test_nothing_withheld_is_shown_even_by_a_server_for_staff(site):
    assert site.get("resource/S1").status_code == 200
    for text, kind in (("密档", "work"), ("S1", "work"), ("密某某", "name"), ("secret", "name")):
        assert ask(site, text, kind).json() == {"q0": {"result": []}}
    assert ask(site, "", credited="密某某", title="密档", holder="secret").json() == {"q0": {"result": []}}
    assert site.get("reconcile/suggest/entity", params={"prefix": "resource/S1"}).json() == {"result": []}
    assert extended(site, ["resource/S1"], ["title", "iri"]).json()["rows"] == {"resource/S1": {"title": [], "iri": []}}
    assert site.get("reconcile/preview", params={"id": "resource/S1"}).status_code == 404


@pytest.mark.parametrize(
    ("queries", "status", "message"),
    [
        ("{", 400, "Invalid JSON"),
        ("[" * 5000, 400, "Invalid JSON"),
        ('{"q": {"query": []}}', 400, "queries.q.query"),
        ('{"q": {"query": "a", "type": "film"}}', 400, "no type 'film'"),
        ('{"q": {"query": "a", "properties": [{"pid": "P57", "v": "b"}]}}', 400, "no property 'P57'"),
        (json.dumps({n: {"query": "a"} for n in range(101)}), 400, "at most 100"),
        (" " * 100_001, 413, "query_length"),
    ],
    ids=range(7),
)
def test_a_bad_request_is_refused_with_its_cause(site, queries, status, message):
    response = site.post("reconcile", data={"queries": queries})
    assert response.status_code == status and message in response.text


class Refine:
    """OpenRefine's own HTTP interface, which its pages use."""

    def __init__(self, client):
        self._client = client

    def get(self, command, **parameters):
        return self._client.get(f"command/core/{command}", params=parameters).json()

    def post(self, command, project=None, **form):
        parameters = {"csrf_token": self.get("get-csrf-token")["token"], "project": project}
        return self._client.post(f"command/core/{command}", params=parameters, **form)

    def run(self, project, operation):
        operation["engineConfig"] = {"facets": [], "mode": "row-based"}
        done = self.post("apply-operations", project, data={"operations": json.dumps([operation])})
        assert done.json()["code"] in ("ok", "pending"), done.text
        wait_for(lambda: not self.get("get-processes", project=project)["processes"])


@contextmanager
def openrefine(folder):
    if not shutil.which("openrefine"):
        pytest.skip("needs OpenRefine")
    port = free_port()
    folder.mkdir()
    command = ["openrefine", "-i", "127.0.0.1", "-p", port, "-d", folder, "-m", "400M", "-x", "refine.headless=true"]
    environment = os.environ | {"HOME": str(folder)}
    with (
        running(command, folder / "log", with_children=True, env=environment) as process,
        httpx.Client(base_url=f"http://127.0.0.1:{port}/", timeout=60, trust_env=False) as client,
    ):

        def is_up():
            assert process.poll() is None, (folder / "log").read_text()
            with suppress(httpx.TransportError):
                return client.get("command/core/get-version").is_success

        wait_for(is_up)
        yield Refine(client)


@pytest.mark.long
def test_openrefine_reconciles_a_column_and_extends_it(union, tmp_path):
    table = "title,year\n雷雨,1984\n雷雨,1961\n雷雨,\n少林足球,2001\n无此片,1999\n"
    with serving(union._folder) as address, openrefine(tmp_path / "refine") as refine:
        options = json.dumps({"encoding": "UTF-8", "separator": ",", "headerLines": 1})
        form = {"format": "text/line-based/*sv", "options": options}
        made = refine.post("create-project-from-upload", files={"project-file": ("a.csv", table.encode())}, data=form)
        project = made.headers["location"].rpartition("=")[2]
        spaces = {"identifierSpace": "http://localhost:8000/", "schemaSpace": "https://w3id.org/bianmu/ontology#"}
        config = {
            "mode": "standard-service",
            "service": address + "reconcile",
            "type": {"id": "work", "name": "Work"},
            "autoMatch": True,
            "columnDetails": [{"column": "year", "propertyName": "Year", "propertyID": "year"}],
            "limit": 0,
        }
        refine.run(project, {"op": "core/recon", "columnName": "title", "config": config | spaces})
        extension = {"properties": [{"id": "director", "name": "Director"}, {"id": "year", "name": "Year"}]}
        operation = {"op": "core/extend-reconciled-data", "baseColumnName": "title", "columnInsertIndex": 2}
        refine.run(project, operation | spaces | {"endpoint": address + "reconcile", "extension": extension})
        found = refine.get("get-rows", project=project, limit=10)["rows"]
    added = [[cell["v"] for cell in row["cells"][2:] if cell] for row in found]
    assert added == [["孙道临", 1984], ["朱石麟", 1961], [], ["周星驰", 2001], []]
