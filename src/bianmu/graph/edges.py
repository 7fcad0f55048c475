"""Edges between resources, and the nodes that stand in for a target that no record describes."""

from bianmu.graph.entailment import Entailments
from bianmu.graph.iris import data, digest, quoted
from bianmu.model.namespaces import BM, local_name, short

MENTION = BM + "Mention"


def edge_template(table: Entailments, iri: str) -> str:
    """Turtle for an edge from `{0}` to `{1}`, with all that it entails in both directions."""
    forward = "".join(f"{short(above)} {{1}};" for above in table.with_above(iri))
    back = "".join(f"{short(inverse)} {{0}};" for inverse in table.inverses.get(iri, ()))
    template = f"{{0}} {forward}.\n"
    if back:
        template += f"{{1}} {back}.\n"
    return template


def stand_in_path(node_class: str, text: str) -> str:
    return f"resource/{local_name(node_class).lower()}/{digest(text)}"


def stand_in(table: Entailments, node_class: str, text: str) -> str:
    """Turtle for a series, a column or a mention that is known only by what a record calls it."""
    node = data(stand_in_path(node_class, text))
    naming = "rdfs:label" if node_class == MENTION else "dcterms:title"
    return f"{node} {table.types(node_class)} {naming} {quoted(text)}.\n"


def holder_node(table: Entailments, holder: str) -> tuple[str, str]:
    """An institution's IRI as Turtle, and its node's triples."""
    node = data(f"agent/{digest(holder)}")
    return node, f"{node} {table.types(BM + 'Agent')} rdfs:label {quoted(holder)}.\n"
