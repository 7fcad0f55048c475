"""A group's values as one text, in the order and with the punctuation that the ontology gives."""

from collections.abc import Sequence

from bianmu.model.namespaces import BM
from bianmu.model.statements import Statements
from bianmu.values.reading import Reading


def joined(ontology: Statements, whole: str, members: Sequence[Reading]) -> str:
    """`whole` is the property that has `bm:joins`. Members that it doesn't list are left out."""
    order = ontology.items(whole, BM + "joins")
    listed = [member for member in members if member.element.property in order]
    ranked = sorted(listed, key=lambda member: order.index(member.element.property))
    if len(ranked) == 1 and ranked[0].element.property == order[0]:
        return ranked[0].typed.text  # alone, the main member needs no prefix
    texts = [ontology.value(member.element.property, BM + "joinPrefix") + member.typed.text for member in ranked]
    return ontology.value(whole, BM + "joinSeparator").join(texts)
