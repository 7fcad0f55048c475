"""Edges between resources, and the nodes that stand in for a target that no record describes."""

from bianmu.graph.entailment import Entailments
from bianmu.graph.iris import data, digest, quoted
from bianmu.graph.triples import types
from bianmu.model.namespaces import BM, local_name, short

MENTION = BM + "Mention"


def edge_template(table: Entailments, iri: str) -> str:
    """Turtle for an edge from `{0}` to `{1}`, with all that it entails in both directions."""
    forward = "".join(f"{short(name)} {{1}};" for name in table.with_above(iri))
    back = "".join(f"{short(name)} {{0}};" for name in table.inverses.get(iri, ()))
    return f"{{0}} {forward}.\n" + (f"{{1}} {back}.\n" if back else "")


def stand_in_path(kind: str, text: str) -> str:
    return f"resource/{local_name(kind).lower()}/{digest(text)}"


def stand_in(table: Entailments, kind: str, text: str) -> str:
    name = "rdfs:label" if kind == MENTION else "dcterms:title"
    return f"{data(stand_in_path(kind, text))} {types(table, kind)} {name} {quoted(text)}.\n"


def held_by(table: Entailments, holder: str) -> str:
    """Turtle saying that the institution holds `{0}`."""
    node = data(f"agent/{digest(holder)}")
    label = quoted(holder).replace("{", "{{").replace("}", "}}")
    return f"{{0}} bm:heldBy {node}.\n{node} {types(table, BM + 'Agent')} rdfs:label {label}.\n"
