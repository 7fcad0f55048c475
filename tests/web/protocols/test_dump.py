import gzip
import shutil
import sqlite3
import tempfile
from contextlib import closing
from datetime import datetime, timedelta
from email.utils import format_datetime, parsedate_to_datetime

import pyoxigraph as ox
import pytest
from support import item, stored_triples
from web.clients import client_of

from bianmu.web.protocols import dump

DUMP = "dump.nt.gz"


@pytest.fixture
def temporary_folder(tmp_path, monkeypatch):
    folder = tmp_path / "temporary"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def test_the_dump_is_the_public_graph(client, examples):
    dumped = gzip.decompress(client.get(DUMP).content).decode()
    assert "KF-0001" not in dumped
    triples = sorted(str(quad.triple) for quad in ox.parse(dumped, ox.RdfFormat.N_TRIPLES))
    assert triples == stored_triples(examples, internal=False)


def test_a_restart_gives_the_same_bytes_and_validators(client, examples, monkeypatch):
    first = client.get(DUMP)
    monkeypatch.setattr("time.time", lambda: 2_000_000_000)
    with client_of(examples) as restarted:
        second = restarted.get(DUMP)
    assert second.content == first.content
    assert second.headers["etag"] == first.headers["etag"]
    written = datetime.fromisoformat(client.get("health").json()["modified"])
    assert parsedate_to_datetime(second.headers["last-modified"]) == written


def test_the_internal_dump_has_its_own_tag_and_no_name_on_disk(client, examples, temporary_folder):
    with client_of(examples, internal=True) as staff:
        response = staff.get(DUMP, headers={"If-None-Match": client.get(DUMP).headers["etag"]})
        assert b"KF-0001" in gzip.decompress(response.content)
        assert list(temporary_folder.iterdir()) == []


def test_whoever_has_the_dump_gets_304_and_none_is_made(client, examples, monkeypatch):
    headers = client.get(DUMP).headers
    tag = headers["etag"]
    conditions = [{"If-None-Match": tags} for tags in (tag, f'"other", W/{tag}', "*")]
    conditions.append({"If-Modified-Since": headers["last-modified"]})
    monkeypatch.delattr(dump, "export")
    with client_of(examples) as restarted:
        for condition in conditions:
            response = restarted.get(DUMP, headers=condition)
            assert (response.status_code, response.content, response.headers["etag"]) == (304, b"", tag)


def test_whoever_has_another_gets_this_one(client):
    modified = client.get(DUMP).headers["last-modified"]
    earlier = format_datetime(parsedate_to_datetime(modified) - timedelta(seconds=1), usegmt=True)
    conditions = [{"If-Modified-Since": date} for date in (earlier, "Sun Nov  6 08:49:37 1994", "yesterday")]
    conditions.append({"If-None-Match": '"other"', "If-Modified-Since": modified})
    for condition in conditions:
        assert client.get(DUMP, headers=condition).status_code == 200, condition


@pytest.mark.parametrize(
    ("asked", "part"),
    [("0-9", slice(10)), ("100-", slice(100, None)), ("-7", slice(-7, None)), ("5-999999999", slice(5, None))],
)
def test_a_download_can_resume(client, asked, part):
    whole = client.get(DUMP)
    response = client.get(DUMP, headers={"Range": f"bytes={asked}", "If-Range": whole.headers["etag"]})
    assert (response.status_code, response.content) == (206, whole.content[part])
    offsets = range(len(whole.content))[part]
    assert response.headers["content-range"] == f"bytes {offsets[0]}-{offsets[-1]}/{len(whole.content)}"


def test_a_resumed_download_is_never_spliced_from_two_dumps(client):
    headers = client.get(DUMP).headers
    tag, modified = headers["etag"], headers["last-modified"]
    earlier = format_datetime(parsedate_to_datetime(modified) - timedelta(seconds=1), usegmt=True)
    expected = [
        ({"If-Match": f'"other", {tag}'}, 206),
        ({"If-Match": "*"}, 206),
        ({"If-Match": '"other"'}, 412),
        ({"If-Match": f"W/{tag}"}, 412),
        ({"If-Unmodified-Since": modified}, 206),
        ({"If-Unmodified-Since": earlier}, 412),
        ({"If-Match": tag, "If-Unmodified-Since": earlier}, 206),
        ({"If-Match": '"other"', "If-None-Match": tag}, 412),
    ]
    for condition, status in expected:
        assert client.get(DUMP, headers=condition | {"Range": "bytes=10-"}).status_code == status, condition


def test_a_date_that_two_writes_share_resumes_nothing(catalog, write):
    catalog.load(write("a.txt", item("甲片")))
    catalog.load(write("b.txt", item("乙片")))
    with closing(sqlite3.connect(catalog._folder / "catalog.sqlite")) as db, db:
        db.execute("UPDATE write SET time = '2020-01-01T00:00:00Z'")
    condition = {"If-Unmodified-Since": "Wed, 01 Jan 2020 00:00:00 GMT", "Range": "bytes=10-"}
    with client_of(catalog) as client:
        assert client.get(DUMP, headers=condition).status_code == 200


@pytest.mark.parametrize(
    ("asked", "status"), [("bytes=999999999-", 416), ("bytes=-0", 416), ("bytes=0-1,5-6", 200), ("lines=1-2", 200)]
)
def test_other_ranges_are_refused_or_ignored(client, asked, status):
    assert client.get(DUMP, headers={"Range": asked}).status_code == status


def test_the_dump_follows_a_write_though_the_temporary_folder_has_gone(catalog, write, temporary_folder):
    catalog.load(write("a.txt", item("甲片")))
    with client_of(catalog) as client:
        first = client.get(DUMP)
        shutil.rmtree(temporary_folder)
        assert client.get(DUMP).content == first.content
        catalog.load(write("b.txt", item("乙片")))
        tag = first.headers["etag"]
        second = client.get(DUMP, headers={"If-None-Match": tag, "If-Range": tag, "Range": "bytes=10-"})
    assert second.status_code == 200
    assert "乙片" in gzip.decompress(second.content).decode()
