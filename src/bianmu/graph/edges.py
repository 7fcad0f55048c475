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


def held_by(table: Entailments, holder: str) -> str:
    """Turtle saying that the institution holds `{0}`."""
    node = data(f"agent/{digest(holder)}")
    label = quoted(holder).replace("{", "{{").replace("}", "}}")
    return f"{{0}} bm:heldBy {node}.\n{node} {table.types(BM + 'Agent')} rdfs:label {label}.\n"
