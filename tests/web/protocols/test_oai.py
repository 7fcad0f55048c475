import lxml.etree
import pytest
from sickle import Sickle
from support import item, visiting
from web.clients import client_of

import bianmu

RECORD = "http://localhost:8000/resource/"
DC = "metadataPrefix=oai_dc"


@pytest.fixture(scope="module")
def harvested(tmp_path_factory):
    """A catalogue of 230 videos, one sound recording, and one record that was removed."""
    folder = tmp_path_factory.mktemp("oai")
    videos = "".join(item(f"第{n}部", f"标识符：V{n}", "创建者：李俊", "语种：汉语") for n in range(231))
    (folder / "a.txt").write_text(videos + item("天路", profile="nlc-audio"), "utf-8")
    catalog = bianmu.Catalog(folder / "c")
    catalog.load(folder / "a.txt")
    catalog.remove(RECORD + "V7")
    return catalog


@pytest.fixture(scope="module")
def client(harvested):
    with client_of(harvested, settings='publisher = "示例馆"\nlicense = "https://example.org/licence"') as client:
        yield client


@pytest.fixture(scope="module")
def schema(shared):
    class Local(lxml.etree.Resolver):
        def resolve(self, url, _, context):
            return self.resolve_filename(str(shared / "schemas" / url.rpartition("/")[2]), context)

    parser = lxml.etree.XMLParser(no_network=True)
    parser.resolvers.add(Local())
    both = """<schema xmlns="http://www.w3.org/2001/XMLSchema">
        <import namespace="http://www.openarchives.org/OAI/2.0/" schemaLocation="OAI-PMH.xsd"/>
        <import namespace="http://www.openarchives.org/OAI/2.0/oai_dc/" schemaLocation="oai_dc.xsd"/></schema>"""
    return lxml.etree.XMLSchema(lxml.etree.fromstring(both, parser))


@pytest.mark.parametrize(
    ("request_", "error"),
    [
        ("verb=Identify", None),
        ("verb=ListSets", None),
        ("verb=ListMetadataFormats", None),
        (f"verb=ListIdentifiers&{DC}&from=2001-01-01", None),
        (f"verb=ListRecords&{DC}&set=nlc-video", None),
        (f"verb=GetRecord&{DC}&identifier={RECORD}V1", None),
        (f"verb=GetRecord&{DC}&identifier={RECORD}V7", None),
        ("", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=Identify&set=a", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        (f"verb=ListRecords&{DC}&from=2001-02-30", "badArgument"),
        (f"verb=ListRecords&{DC}&from=2001-01-01&until=2999-01-01T00:00:00Z", "badArgument"),
        (f"verb=GetRecord&{DC}&identifier=%00%3C", "badArgument"),
        ("verb=ListRecords&metadataPrefix=marc", "cannotDisseminateFormat"),
        ("verb=ListRecords&resumptionToken=x", "badResumptionToken"),
        (f"verb=ListRecords&{DC}&until=2001-01-01", "noRecordsMatch"),
        (f"verb=ListRecords&{DC}&from=2999-01-01", "noRecordsMatch"),
        (f"verb=GetRecord&{DC}&identifier=urn:a", "idDoesNotExist"),
    ],
)
def test_responses_pass_the_protocols_schemas(client, schema, request_, error):
    root = lxml.etree.fromstring(client.get(f"oai?{request_}").content)
    schema.assertValid(root)
    assert root.xpath("*/@code") == ([error] if error else [])


def test_a_list_comes_in_hundreds_and_ends_with_an_empty_token(client):
    sizes = []
    arguments = {"metadataPrefix": "oai_dc"}
    for _ in range(3):
        root = lxml.etree.fromstring(client.get("oai", params={"verb": "ListIdentifiers", **arguments}).content)
        sizes.append(len(root.findall(".//{*}header")))
        arguments = {"resumptionToken": root.findtext(".//{*}resumptionToken")}
    assert sizes == [100, 100, 32]
    assert arguments == {"resumptionToken": ""}


@pytest.fixture(scope="module")
def oai_address(harvested):
    with visiting(harvested) as client:
        yield f"{client.base_url}oai"


@pytest.mark.long
@pytest.mark.parametrize("method", ["GET", "POST"])
def test_sickle_harvests_everything(oai_address, method):
    harvester = Sickle(oai_address, http_method=method)
    records = {record.header.identifier: record for record in harvester.ListRecords(metadataPrefix="oai_dc")}
    assert len(records) == 232 and [iri for iri, record in records.items() if record.deleted] == [RECORD + "V7"]
    said = records[RECORD + "V1"].metadata
    assert (said["title"], said["creator"]) == (["第1部"], ["李俊"])
    recordings = harvester.ListRecords(metadataPrefix="oai_dc", set="nlc-audio")
    assert [record.metadata["title"] for record in recordings] == [["天路"]]


def test_harvesters_are_told_the_publisher_and_licence(client):
    root = lxml.etree.fromstring(client.get("oai?verb=Identify").content)
    assert root.xpath("//*[local-name()='dc']/*/text()") == ["示例馆", "https://example.org/licence"]
