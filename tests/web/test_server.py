"""What must hold of the site as a whole."""

import json
import re
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urldefrag, urljoin, urlsplit

import httpx
import lxml.etree
import lxml.html
import pytest
from support import EXAMPLES, item, programme, shot, stored_triples, visiting, wait_for
from web.clients import BROWSER, HERE, ask, checked_links, client_of

pytestmark = pytest.mark.slow
OURS = "https://w3id.org/bianmu/"


def sample_of(url):
    """Addresses of which there is no end (facets combine), or thousands alike, are sampled by this."""
    parts = urlsplit(url)
    section = parts.path.split("/")[1]
    suffix = parts.path.rpartition(".")[2] if "." in parts.path else ""
    names = set(re.findall(r"(?:^|&)(\w+)=", parts.query))
    if "lang" in names or parts.path == "/search":
        return section, len(names)
    if section in ("vocab", "agent", "place", "term") and suffix in ("ttl", "jsonld", "rdf", "nt", "html"):
        return section, suffix
    if "_profile" in names:
        return parts.query, parts.path.count("/"), suffix[:6]
    return url


def crawl(client, start):
    queue = [start]
    known = {start}
    sampled = Counter()
    for url in queue:
        response = client.get(url, headers=BROWSER, follow_redirects=True)
        assert response.status_code == 200, url
        yield url, response
        links = {urldefrag(urljoin(url, link)).url for link in checked_links(response)}
        for link in sorted(links - known):
            known.add(link)
            sampled[sample_of(link)] += 1
            if link.startswith(start) and sampled[sample_of(link)] <= 10:
                queue.append(link)


@pytest.mark.long
def test_a_crawl_finds_every_record_no_broken_link_and_nothing_internal(catalog, real_exports):
    catalog.load([EXAMPLES, *real_exports])
    secrets = ("KF-000", "示例征集部")
    stored = "\n".join(stored_triples(catalog))
    assert all(secret in stored for secret in secrets)
    start = "http://testserver/"
    reached = set()
    with client_of(catalog) as client:
        for url, response in crawl(client, start):
            for hidden in (*secrets, str(EXAMPLES)):
                assert hidden not in response.text, url
            reached.add(httpx.URL(url.replace(start, HERE)))
    records = {httpx.URL(str(iri)) for (iri,) in catalog.query("SELECT ?r { ?r a bm:Resource }")}
    assert len(records) == 55 + 57
    assert records <= reached


@pytest.mark.long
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

    with client_of(catalog) as client:
        assert told(client) == [False] * 6
        assert client.get("api/search", params={"q": "绝密"}).json()["total"] == 0
    with client_of(catalog, internal=True) as client:
        assert told(client) == [True] * 6
        assert "access-control-allow-origin" not in client.get("/", headers={"Origin": "http://example.org"}).headers


def test_catalogue_text_stays_text(catalog, write):
    text = '</script></title><b id="x">\'&amp;{{7*7}}]]>'
    fields = (f"关键词：{text}", f"其他责任者名称：{text}", f"参照：{text}乙", f"内容描述：{text}", "标识代码：A")
    catalog.load(write("a.txt", programme(text, *fields) + shot(text) + item("乙", "标识符：javascript:alert(1)")))
    with client_of(catalog) as client:
        pages = [client.get("search", params={"q": q}) for q in ("script", "乙", text)]
        pages += [client.get("query", params={"name": "by-title", "$title": text})]
        pages += [client.post("check", files={"file": (text + ".txt", programme(text, duration=text).encode())})]
        for response in pages:
            for link in checked_links(response):
                if re.fullmatch(r"\./(resource|agent|term)/[^.]*", link) and len(pages) < 60:
                    pages.append(client.get(link.removeprefix("./"), headers=BROWSER))
            if "html" in response.headers["content-type"]:
                page = lxml.html.fromstring(response.text)
                assert not page.xpath("//*[@id='x'] | //*[starts-with(@href, 'javascript')]")
        record = lxml.html.fromstring(client.get("resource/A", headers=BROWSER).text)
        assert record.xpath("string(//h1)") == json.loads(record.findtext(".//script"))["name"] == text
        assert not record.xpath("//*[@id='x']") and text in record.xpath("string(//*[@class='timeline'])")
        harvested = client.get("oai", params={"verb": "ListRecords", "metadataPrefix": "oai_dc"}).content
        assert text in lxml.etree.fromstring(harvested).xpath("//*[local-name()='title']/text()")


@pytest.mark.long
def test_answers_are_whole_all_through_loads_and_a_rebuild(catalog, write):
    def load(generation):
        catalog.load(write("a.txt", "".join(item(f"{generation}代{number}") for number in range(200))))

    load(0)
    count = "SELECT ?g (COUNT(*) AS ?n) { ?r a bm:Item ; dcterms:title ?t } GROUP BY (SUBSTR(?t, 1, 1) AS ?g)"
    seen = set()
    stop = threading.Event()
    with visiting(catalog) as client, ThreadPoolExecutor() as pool:

        def keep_asking():
            while not stop.is_set():
                seen.add(ask(client, count).text.removeprefix("g,n").strip())
                assert client.get("api/search", params={"q": "代"}).json()["total"] == 200

        askers = [pool.submit(keep_asking) for _ in range(2)]
        try:
            wait_for(lambda: "0,200" in seen)
            load(1)
            catalog.rebuild()
            load(2)
            load(3)
            wait_for(lambda: "3,200" in seen or any(asker.done() for asker in askers))
        finally:
            stop.set()
        assert [asker.result() for asker in askers] == [None, None]
    assert seen <= {f"{generation},200" for generation in range(4)}
