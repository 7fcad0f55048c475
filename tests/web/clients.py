"""Visiting a site in this process, and reading what it sends."""

import json
import pickle
import re
import warnings
from contextlib import contextmanager

import lxml.etree
import lxml.html
import pyoxigraph as ox

from bianmu.web import pool, server

with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "Using `httpx`")  # newer Starlettes prefer httpx2, and work with either
    from starlette.testclient import TestClient

HERE = "http://localhost:8000/"  # the base of a catalogue that was given none
BROWSER = {"Accept": "text/html,*/*;q=0.8"}
TITLE_QUERY = 'SELECT ?t { ?r dcterms:title ?t FILTER(?t = "建国大业") }'
_RDF_TYPES = ("text/turtle", "application/n-triples", "application/rdf+xml", "application/ld+json")


def _run_here(job):
    """Do a worker's job without the seconds that it takes to start one. The job and its outcome must still pickle."""
    outcome = pool._outcome_of(pickle.loads(pickle.dumps(job)))
    return pickle.loads(pickle.dumps(outcome))


@contextmanager
def client_of(catalog, *, internal=False, settings="", with_workers=False):
    """An English reader of a catalogue's site. Its queries and uploads run in this process, unless `with_workers`."""
    if settings:
        (catalog._folder / "bianmu.toml").write_text(settings, "utf-8")
    with server.open_site(catalog._folder, internal) as site:
        if not with_workers:
            site.pool._run_in_worker = _run_here
        app = server.create_app(site, started=lambda: None)
        with TestClient(app, headers={"Accept-Language": "en"}, follow_redirects=False) as client:
            yield client


def ask(client, query, accept="text/csv"):
    return client.post("sparql", data={"query": query}, headers={"Accept": accept})


def html_of(client, path, **parameters):
    response = client.get(path, params=parameters, headers=BROWSER)
    assert response.status_code == 200
    return lxml.html.fromstring(response.text)


def _links_in_page(response):
    page = lxml.html.fromstring(response.text)
    assert page.findtext(".//title").strip()
    assert page.xpath("//h1")
    assert "default-src 'none'" in response.headers["content-security-policy"]
    for script in page.xpath("//script[not(@src)]"):
        assert "@context" in json.loads(script.text)
    for source in page.xpath("//@src | //link[@rel='stylesheet']/@href"):
        assert "//" not in source
    return page.xpath("//@href")


def checked_links(response):
    """Parse a response as what it says it is, and give the addresses that it links to."""
    media_type, _, _ = response.headers["content-type"].partition(";")
    links = re.findall(r"<([^>]+)>", response.headers.get("link", ""))
    if media_type == "text/html":
        links += _links_in_page(response)
    elif media_type in _RDF_TYPES:
        assert list(ox.parse(response.content, ox.RdfFormat.from_media_type(media_type)))
    elif media_type.endswith("json"):
        json.loads(response.content)
    elif media_type.endswith("xml"):
        lxml.etree.fromstring(response.content)
    return links
