"""What a site gives out of its media, and to whom."""

import json
import re

import jsonschema
import pytest
from attaching import FOUR_SECONDS, attach, run, sequence
from footage import frames_of, make, number_in
from support import programme, shot
from web.clients import BROWSER, client_of, html_of

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("inline_media")]
SECRET = "机要"
SEGMENTS = sequence("段", "00:00:01:00", "00:00:03:00") + shot("镜", "00:00:02:00", "00:00:01:00")


@pytest.fixture
def film(catalog, write, tmp_path):
    catalog.load(
        write(
            "a.txt",
            programme("甲", "标识代码：A", f"文件名：Z:/{SECRET}/{SECRET}.mpg", duration=FOUR_SECONDS) + SEGMENTS,
        )
    )
    write(f"{SECRET}/{SECRET}.srt", "1\n00:00:02,200 --> 00:00:03,000\n黄河 <b onclick=x>之水</b> a<img src=x>\n")
    return make(tmp_path / SECRET / f"{SECRET}.mpg")


def addresses(client):
    page = html_of(client, "resource/A")
    found = page.xpath("//video/@src | //track/@src | //section[@class='storyboard']//img/@src")
    return [address.removeprefix("../") for address in found]


def everything(client):
    paths = ["resource/A.html", "resource/A.ttl", "resource/A?_profile=iiif", "resource/A.jsonld?_profile=schema"]
    paths += [
        "resource/A/sequence-1000.html",
        "search?q=甲",
        "search?q=黄河",
        "api/search?q=黄河",
        "search?q=黄河&download=csv",
    ]
    return "".join(client.get(path).text for path in [*paths, "oai?verb=ListRecords&metadataPrefix=oai_dc"])


def assert_only_staff_see_it(catalog):
    with client_of(catalog, internal=True) as staff, client_of(catalog) as public:
        found = addresses(staff)
        assert len(found) == 3
        assert [staff.get(address).status_code for address in found] == [200] * 3
        assert [public.get(address).status_code for address in found] == [404] * 3
        assert not re.search("media/|之水", everything(public))
        assert public.get("api/search?q=黄河").json()["total"] == 0
    assert "/media/" not in run(catalog, "export").stdout


def test_media_are_internal_until_they_are_asked_to_be_public(catalog, film):
    attach(catalog, film)
    assert_only_staff_see_it(catalog)
    assert "00:00:02 黄河" in run(catalog, "search", "黄河", "--internal").stdout
    assert not catalog.search("黄河")
    attach(catalog, film, "--public")
    with client_of(catalog) as public:
        assert [public.get(address).status_code for address in addresses(public)] == [200] * 3
        assert SECRET not in everything(public) + run(catalog, "export").stdout
    attach(catalog, film, "--internal")
    assert_only_staff_see_it(catalog)


@pytest.mark.parametrize("command", [["attach", "--internal"], ["attach", "--internal", SECRET], ["withhold", SECRET]])
def test_a_file_that_is_offline_can_still_be_made_internal(catalog, film, tmp_path, monkeypatch, command):
    attach(catalog, film, "--public")
    film.unlink()
    monkeypatch.chdir(tmp_path)
    assert ("now withheld: 1." if "withhold" in command else "now internal: 1.") in run(catalog, *command).stdout
    assert_only_staff_see_it(catalog)


@pytest.mark.parametrize("withheld", ["resource/A", "resource/A/sequence-1000/shot-2000"])
def test_a_withheld_record_takes_its_whole_file_with_it(catalog, film, withheld):
    attach(catalog, film, "--public")
    assert "is kept internal" in catalog.withhold(withheld).notices[0]
    assert "Public: 0." in attach(catalog, film, "--public").stdout
    assert_only_staff_see_it(catalog)
    catalog.withhold(withheld, lift=True)
    assert catalog.search("黄河")


def test_the_page_the_search_and_the_markup(catalog, film):
    attach(catalog, film, "--public")
    with client_of(catalog) as client:
        video, captions, still = addresses(client)
        assert frames_of(client.get(video).content)[62] == (2.48, 62)
        assert number_in(client.get(still).content) == 62
        assert client.get(captions).text.endswith("00:00:02.200 --> 00:00:03.000\n黄河 之水 a&lt;img src=x&gt;\n")
        for address in (video, captions, still):
            tag = client.get(address).headers["etag"]
            assert client.get(address, headers={"If-None-Match": tag}).status_code == 304
            assert client.get(address, headers={"If-Match": tag}).status_code == 200
            assert client.get(address, headers={"If-Match": '"other"'}).status_code == 412

        page = html_of(client, "resource/A")
        markup = json.loads(page.findtext(".//script[@type='application/ld+json']"))
        assert (markup["contentUrl"], markup["thumbnailUrl"]) == tuple(
            f"http://localhost:8000/{one}" for one in (video, still)
        )
        assert page.xpath("//svg[@class='timeline']//image/@href") == [f"../{still}"] * 3
        assert html_of(client, "resource/A/sequence-1000").xpath("//video/@src") == [f"../../{video}#t=1,4"]
        assert html_of(client, "resource/A", t="2.2").xpath("//video/@src") == [f"../{video}#t=2.2"]
        for nonsense in ("nan", "inf", "-1", "99", "<"):
            assert html_of(client, "resource/A", t=nonsense).xpath("//video/@src") == [f"../{video}"]

        hits = html_of(client, "search", q="之水").find_class("hits")[0]
        assert hits.xpath(".//img/@src") == [f"./{still}"]
        assert set(hits.xpath(".//a/@href")) == {"./resource/A?t=2.200"}


def test_only_what_was_attached_is_given_out_and_by_range(catalog, write, tmp_path):
    catalog.load(write("a.txt", programme("甲", "标识代码：A", duration=FOUR_SECONDS)))
    film = make(tmp_path / "A.mp4")
    data = film.read_bytes()
    attach(catalog, film, "--public")
    with client_of(catalog) as client:
        video, _ = addresses(client)
        part = client.get(video, headers={"Range": "bytes=100-199"})
        assert (part.status_code, part.content) == (206, data[100:200])
        assert part.headers["content-range"] == f"bytes 100-199/{len(data)}"
        assert client.get(video, headers={"Range": f"bytes={len(data)}-"}).status_code == 416
        assert client.get(video, headers={"If-None-Match": part.headers["etag"]}).status_code == 304
        assert client.head(video).headers["content-length"] == str(len(data))
        for other in ("facts.json", "copy.mp4", "..%2F..%2Fcatalog.sqlite", "51.jpg", "0.vtt", "050.jpg"):
            assert client.get(f"{video}/{other}").status_code == 404
        tag = client.get("resource/A", headers=BROWSER).headers["etag"]

        film.unlink()
        film.symlink_to(catalog._folder / "catalog.sqlite")
        assert client.get(video).status_code == 404
        assert "be played just now" in client.get("resource/A", headers=BROWSER | {"If-None-Match": tag}).text


@pytest.mark.parametrize(
    ("comment", "is_copied"),
    [("D:\\vault\\a.prproj", True), ("from /mnt/vault/a", True), ("https://vault.example.org/a/", False)],
)
def test_a_file_whose_own_tags_name_a_path_is_served_as_a_copy(catalog, write, tmp_path, comment, is_copied):
    catalog.load(write("a.txt", programme("甲", "标识代码：A", duration=FOUR_SECONDS)))
    film = make(tmp_path / "A.mp4", tags={"comment": comment})
    attach(catalog, film, "--public", "--no-copies")
    with client_of(catalog) as client:
        assert client.get("resource/A?_profile=iiif").status_code == (404 if is_copied else 200)
        attach(catalog)
        assert (b"vault" not in client.get(addresses(client)[0]).content) == is_copied


def manifest(client, shared, slug):
    response = client.get(f"resource/{slug}?_profile=iiif")
    assert response.headers["content-type"].startswith("application/ld+json;profile=")
    schema = json.loads((shared / "schemas/iiif-presentation-3.json").read_text("utf-8"))
    jsonschema.Draft7Validator(schema).validate(response.json())
    return response.json()


def ranges(document, within):
    """Each range's label and times. The schema passes reversed times and unknown canvases, so this looks at those."""
    lengths = {canvas["id"]: canvas["duration"] for canvas in document["items"]}
    for one in within:
        for stretch in (inner for inner in one["items"] if inner["type"] == "Canvas"):
            canvas, _, times = stretch["id"].partition("#t=")
            start, end = map(float, times.split(","))
            assert 0 <= start < end <= lengths[canvas]
            yield one["label"]["none"][0], start, end
        yield from ranges(document, [inner for inner in one["items"] if inner["type"] == "Range"])


def test_manifests_pass_the_schema_and_have_segments_as_ranges(catalog, film, write, tmp_path, shared):
    others = programme("乙", "标识代码：B", duration=FOUR_SECONDS) + programme("丙", "标识代码：C") + SEGMENTS
    catalog.load(write("b.txt", others + programme("丁", "标识代码：D")))
    pairs = write("pairs.csv", "file,record\nhttps://example.org/c.mp4,C")
    attach(catalog, film, make(tmp_path / "B.wav"), pairs, "--public")
    with client_of(catalog, settings='publisher = "某台"') as client:
        whole = manifest(client, shared, "A")
        assert list(ranges(whole, whole["structures"])) == [("甲", 0, 4), ("段", 1, 4), ("镜", 2, 3)]
        part = manifest(client, shared, "A/sequence-1000")
        assert list(ranges(part, part["structures"])) == [("段", 1, 4), ("镜", 2, 3)]
        assert part["start"]["selector"]["t"] == 1
        assert manifest(client, shared, "B")["items"][0]["items"][0]["items"][0]["body"]["type"] == "Sound"
        outside = manifest(client, shared, "C")
        assert list(ranges(outside, outside["structures"])) == [("丙", 0, 1800), ("段", 1, 4), ("镜", 2, 3)]
        assert client.get("resource/D?_profile=iiif").status_code == 404
        policies = [client.get(f"resource/{slug}", headers=BROWSER).headers["content-security-policy"] for slug in "AC"]
        assert ["https:" in policy for policy in policies] == [False, True]
