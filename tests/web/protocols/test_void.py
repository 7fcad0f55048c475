import rdflib


def test_the_dataset_is_described_in_void_and_dcat(client):
    described = rdflib.Graph().parse(data=client.get(".well-known/void.ttl").text)
    dataset = rdflib.URIRef("http://testserver/.well-known/void#dataset")
    assert set(described.objects(dataset, rdflib.RDF.type)) == {rdflib.VOID.Dataset, rdflib.DCAT.Dataset}
    assert described.value(dataset, rdflib.VOID.entities) == rdflib.Literal(55)
