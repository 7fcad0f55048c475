"""What bianmu is measured against. Each runs as a process of its own, as the commands do."""

import sys
import time


def bulk_load(triples: str, folder: str) -> None:
    import pyoxigraph

    store = pyoxigraph.Store(folder)
    store.bulk_load(path=triples)
    store.flush()
    store.optimize()


def usual_route(asserted: str) -> None:
    """Parse, validate and reason in Python. It prints its own time, so its imports don't count against it."""
    import owlrl
    import pyshacl
    import rdflib

    from bianmu.model.datafiles import data_folder

    start = time.perf_counter()
    graph = rdflib.Graph().parse(asserted)
    pyshacl.validate(graph, shacl_graph=rdflib.Graph().parse(data_folder("shapes") / "gyt.ttl"))
    graph.parse(data_folder("ontology") / "bianmu.ttl")
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    print(time.perf_counter() - start)


if __name__ == "__main__":
    {"bulk-load": bulk_load, "usual-route": usual_route}[sys.argv[1]](*sys.argv[2:])
