import lxml.etree
import pytest
from sickle import Sickle
from support import item, visiting

import bianmu

RECORD = "http://localhost:8000/resource/"
DC = "metadataPrefix=oai_dc"


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    """A server of 230 videos, one sound recording, and one record that was removed."""
    folder = tmp_path_factory.mktemp("oai")
    videos = "".join(item(f"第{n}部", f"标识符：V{n}", "创建者：李俊", "语种：汉语") for n in range(231))
    (folder / "a.txt").write_text(videos + item("天路", profile="nlc-audio"), "utf-8")
    catalog = bianmu.Catalog(folder / "c")
    catalog.load(folder / "a.txt")
    catalog.remove(RECORD + "V7")
    with visiting(catalog, settings='publisher = "示例馆"\nlicense = "https://example.org/licence"') as client:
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


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_sickle_harvests_everything(client, method):
    harvester = Sickle(f"{client.base_url}oai", http_method=method)
    records = {record.header.identifier: record for record in harvester.ListRecords(metadataPrefix="oai_dc")}
    assert len(records) == 232 and [iri for iri, record in records.items() if record.deleted] == [RECORD + "V7"]
    said = records[RECORD + "V1"].metadata
    assert (said["title"], said["creator"]) == (["第1部"], ["李俊"])
    assert [r.metadata["title"] for r in harvester.ListRecords(metadataPrefix="oai_dc", set="nlc-audio")] == [["天路"]]


def test_harvesters_are_told_the_publisher_and_licence(client):
    root = lxml.etree.fromstring(client.get("oai?verb=Identify").content)
    assert root.xpath("//*[local-name()='dc']/*/text()") == ["示例馆", "https://example.org/licence"]
