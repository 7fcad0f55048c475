import gzip

import pyoxigraph as ox
from support import stored_triples


def test_the_dump_is_the_public_graph(client, examples):
    dumped = gzip.decompress(client.get("dump.nt.gz").content).decode()
    assert "KF-0001" not in dumped
    triples = sorted(str(quad.triple) for quad in ox.parse(dumped, ox.RdfFormat.N_TRIPLES))
    assert triples == stored_triples(examples, internal=False)
