import gzip
import json
import re
from urllib.parse import urldefrag, urljoin, urlsplit

import httpx
import lxml.etree
import lxml.html
import pyoxigraph as ox
import pytest
import rdflib
from support import EXAMPLES, item, programme, shot, stored_triples, visiting

HERE, OURS = "http://localhost:8000/", "https://w3id.org/bianmu/"
BROWSER = {"Accept": "text/html,*/*;q=0.8"}


def parse(response):
    """Parse a response as what it says it is, and give the addresses that it links to."""
    media, body = response.headers["content-type"].partition(";")[0], response.content
    links = re.findall(r"<([^>]+)>", response.headers.get("link", ""))
    if media == "text/html":
        page = lxml.html.fromstring(response.text)
        assert page.findtext(".//title").strip() and page.xpath("//h1")
        assert "default-src 'none'" in response.headers["content-security-policy"]
        assert all("@context" in json.loads(script.text) for script in page.iter("script"))
        assert not [source for source in page.xpath("//@src | //link[@rel='stylesheet']/@href") if "//" in source]
        links += page.xpath("//@href")
    elif media in ("text/turtle", "application/n-triples", "application/rdf+xml", "application/ld+json"):
        assert list(ox.parse(body, ox.RdfFormat.from_media_type(media)))
    elif media.endswith("json"):
        json.loads(body)
    elif media.endswith("xml"):
        lxml.etree.fromstring(body)
    return links


def kind(url):
    """Addresses of which there is no end (facets combine), or thousands alike, are sampled by this."""
    parts = urlsplit(url)
    names = frozenset(re.findall(r"(?:^|&)(\w+)=", parts.query))
    if "lang" in names or parts.path == "/search":
        return parts.path.split("/")[1], len(names)
    if re.fullmatch(r"/(vocab|agent|place|term)/.*\.(ttl|jsonld|rdf|nt|html)", parts.path):
        return parts.path.split("/")[1], parts.path.rpartition(".")[2]
    if "_profile" in names:
        return parts.query, parts.path.count("/"), parts.path.rpartition(".")[2][:6] if "." in parts.path else ""
    return url


def crawl(client):
    start = str(client.base_url)
    queue, known, kinds = [start], {start}, {}
    for url in queue:
        response = client.get(url, headers=BROWSER, follow_redirects=True)
        assert response.status_code == 200, url
        yield url, response
        for link in {urldefrag(urljoin(url, link)).url for link in parse(response)} - known:
            known.add(link)
            kinds[kind(link)] = kinds.get(kind(link), 0) + 1
            if link.startswith(start) and kinds[kind(link)] <= 10:
                queue.append(link)


def test_a_crawl_finds_every_record_no_broken_link_and_nothing_internal(catalog, real_exports):
    catalog.load([EXAMPLES, *real_exports])
    reached = set()
    with visiting(catalog) as client:
        for url, response in crawl(client):
            assert "KF-000" not in response.text and "示例征集部" not in response.text, url
            assert str(EXAMPLES) not in response.text, url
            reached.add(url.replace(str(client.base_url), HERE))
    records = {str(row[0]) for row in catalog.query("SELECT ?r { ?r a bm:Resource }")}
    assert len(records) == 55 + 57 and {str(httpx.URL(iri)) for iri in records} <= {str(httpx.URL(u)) for u in reached}


def test_every_iri_that_we_mint_is_described_at_its_address(client, examples):
    minted = {}
    for iri in re.findall(r"<(http[^>]+)>", "\n".join(stored_triples(examples, internal=False))):
        if iri.startswith((HERE, OURS)):
            minted.setdefault(urldefrag(iri).url, set()).add(iri)
    assert len(minted) > 800
    for document, iris in minted.items():
        response = client.get(
            document.removeprefix(HERE).removeprefix(OURS), headers={"Accept": "application/n-triples"}
        )
        assert response.status_code == 200, document
        assert iris <= set(re.findall(r"^<([^>]+)>", response.text, re.MULTILINE)), document


def test_each_syntax_says_the_same_and_can_be_cached(client):
    graphs = []
    for suffix, media in {"ttl": "text/turtle", "jsonld": "application/ld+json", "rdf": "application/rdf+xml"}.items():
        response = client.get("resource/GX-0001", headers={"Accept": f"text/html;q=0.2, {media}"})
        assert response.content == client.get(f"resource/GX-0001.{suffix}").content
        assert "Accept" in response.headers["vary"] and "GX-0001.nt" in response.headers["link"]
        again = {"If-None-Match": response.headers["etag"]}
        assert client.get("resource/GX-0001", headers=again | {"Accept": media}).status_code == 304
        assert client.get("resource/GX-0001", headers=again | BROWSER).status_code == 200
        graphs.append(set(rdflib.Graph().parse(data=response.text, format=media)))
    assert graphs[0] == graphs[1] == graphs[2]


@pytest.mark.parametrize(
    ("profile", "said"),
    [("schema", 'schema.org/name> "红楼梦"'), ("ebucoreplus", "ebucoreplus#"), ("nlc-video", "nlc-video")],
)
def test_a_record_in_another_profile(client, profile, said):
    assert said in client.get("resource/GX-0001.nt", params={"_profile": profile}).text
    assert said not in client.get("resource/GX-0001.nt").text


def test_the_dump_the_sitemap_and_the_description(client, examples):
    dumped = gzip.decompress(client.get("dump.nt.gz").content).decode()
    assert "KF-0001" not in dumped and len(dumped.splitlines()) == len(stored_triples(examples, internal=False))
    void = rdflib.Graph().parse(data=client.get(".well-known/void.ttl").text)
    assert {rdflib.VOID.Dataset, rdflib.DCAT.Dataset} <= set(void.objects(None, rdflib.RDF.type))
    assert client.get("sitemap.xml").text.count("/resource/") == 55


def test_internal_elements_are_out_of_reach_unless_served_on_purpose(catalog, write):
    catalog.load(write("a.txt", "规范：gxgc\n正题名：甲\n标识代码：A\n库房编号：绝密柜\n征集人：绝密人\n"))
    (graph,) = (str(row[0]) for row in catalog.query("SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }"))
    wanted = 'FILTER(STRSTARTS(STR(?o), "绝密"))'
    queries = [
        f"SELECT ?o {{ ?s ?p ?o {wanted} }}",
        f"SELECT ?o {{ GRAPH ?g {{ ?s ?p ?o }} {wanted} }}",
        f"SELECT ?o FROM <{graph}> {{ ?s ?p ?o {wanted} }}",
        f"DESCRIBE <{HERE}resource/A>",
    ]

    def told(client):
        responses = [client.get("sparql", params={"query": query}) for query in queries]
        responses += [client.get(path, headers=BROWSER) for path in ("resource/A", "resource/A.ttl")]
        return ["绝密" in response.text for response in responses]

    with visiting(catalog) as client:
        assert told(client) == [False] * 6
        assert client.get("api/search", params={"q": "绝密"}).json()["total"] == 0
    with visiting(catalog, "--internal") as client:
        assert told(client) == [True] * 6
        assert "access-control-allow-origin" not in client.get("/", headers={"Origin": "http://example.org"}).headers


def test_catalogue_text_stays_text(catalog, write):
    text = '</script></title><b id="x">\'&amp;{{7*7}}]]>'
    fields = (f"关键词：{text}", f"其他责任者名称：{text}", f"参照：{text}乙", f"内容描述：{text}", "标识代码：A")
    catalog.load(write("a.txt", programme(text, *fields) + shot(text) + item("乙", "标识符：javascript:alert(1)")))
    with visiting(catalog) as client:
        pages = [client.get("search", params={"q": q}) for q in ("script", "乙", text)]
        pages += [client.get("query", params={"name": "by-title", "$title": text})]
        pages += [client.post("check", files={"file": (text + ".txt", programme(text, duration=text).encode())})]
        for response in pages:
            links = [link for link in parse(response) if re.match(r"\./(resource|agent|term)/", link)]
            pages += [client.get(link, headers=BROWSER) for link in links if len(pages) < 60 and "." not in link[1:]]
            if "html" in response.headers["content-type"]:
                page = lxml.html.fromstring(response.text)
                assert not page.xpath("//*[@id='x'] | //*[starts-with(@href, 'javascript')]")
        record = lxml.html.fromstring(client.get("resource/A", headers=BROWSER).text)
        assert record.xpath("string(//h1)") == json.loads(record.findtext(".//script"))["name"] == text
        assert not record.xpath("//*[@id='x']") and text in record.xpath("string(//*[@class='timeline'])")
        harvested = client.get("oai", params={"verb": "ListRecords", "metadataPrefix": "oai_dc"}).content
        assert text in lxml.etree.fromstring(harvested).xpath("//*[local-name()='title']/text()")


def test_under_a_sub_path_and_as_the_catalogue_changes(catalog, write):
    base = "https://archive.example/av/"
    catalog.load(write("a.txt", programme("甲", "系列题名：丛", "标识代码：A")), base=base)
    ((series,),) = catalog.query("SELECT ?s { ?s a bm:Series }")
    with visiting(catalog) as client:
        for path in ("av/resource/A", "resource/A"):
            links = [urljoin(base + "resource/A", link) for link in parse(client.get(path, headers=BROWSER))]
            assert str(series) in links and not [
                link for link in links if "archive.example" in link and base not in link
            ]
        assert f"<baseURL>{base}oai<" in client.get("av/oai?verb=Identify").text
        assert "Disallow: /av/search" in client.get("robots.txt").text
        catalog.load(write("b.txt", item("丛", "标识符：B", level="集合")))
        assert client.get(series.removeprefix(base), follow_redirects=True).url.path == "/resource/B"
        catalog.remove(base + "resource/A")
        assert [client.get(f"resource/{name}").status_code for name in "ABC"] == [410, 200, 404]


def test_facets_narrow_a_search(client):
    found = client.get("api/search", params={"q": "红楼梦"}).json()
    assert set(found["facets"]) <= {"profile", "level", "class", "year", "language", "role"}
    counts = {facet["value"]: facet["count"] for facet in found["facets"]["profile"]}
    assert sum(counts.values()) == found["total"] and counts["gxgc"] == 1
    narrowed = client.get("api/search", params={"q": "红楼梦", "profile": "gxgc"}).json()
    assert [hit["iri"] for hit in narrowed["hits"]] == [HERE + "resource/GX-0001"]
