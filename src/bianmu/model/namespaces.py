"""The IRIs that bianmu is built on, and the prefixes that every query gets."""

ROOT = "https://w3id.org/bianmu/"
BM = ROOT + "ontology#"
VOCAB = ROOT + "vocab/"
PROFILE = ROOT + "profile/"
SHAPES = ROOT + "shapes/"
INTERNAL_GRAPH = ROOT + "graph/internal"
DEFAULT_BASE = "http://localhost:8000/"
VOID_PATH = ".well-known/void"  # under the base

DCTERMS = "http://purl.org/dc/terms/"
DCMITYPE = "http://purl.org/dc/dcmitype/"
OWL = "http://www.w3.org/2002/07/owl#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
SH = "http://www.w3.org/ns/shacl#"
SKOS = "http://www.w3.org/2004/02/skos/core#"
VOID = "http://rdfs.org/ns/void#"
XSD = "http://www.w3.org/2001/XMLSchema#"

EDTF = "http://id.loc.gov/datatypes/edtf/EDTF"

PREFIXES = {
    "bm": BM,
    "dcterms": DCTERMS,
    "dcmitype": DCMITYPE,
    "owl": OWL,
    "rdf": RDF,
    "rdfs": RDFS,
    "sh": SH,
    "skos": SKOS,
    "void": VOID,
    "xsd": XSD,
}


def short(iri: str) -> str:
    """An IRI as Turtle writes it: with one of our prefixes where one fits."""
    for prefix, namespace in PREFIXES.items():
        if iri.startswith(namespace) and iri[len(namespace) :].isalnum():
            return f"{prefix}:{iri[len(namespace) :]}"
    return f"<{iri}>"


def local_name(iri: str) -> str:
    return iri[max(iri.rfind("#"), iri.rfind("/"), iri.rfind(":")) + 1 :]
