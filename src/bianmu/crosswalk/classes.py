"""Class names, which one profile gives an element of their own and others write after the number, or not at all."""

from collections.abc import Sequence

from bianmu.crosswalk.fates import Reason, Status
from bianmu.crosswalk.ledger import Ledger
from bianmu.crosswalk.placing import SEPARATOR
from bianmu.crosswalk.routes import Crosswalk
from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM
from bianmu.model.profile import Element
from bianmu.model.record import Value
from bianmu.values.classnames import misnamed, names_of, path_of, written_names
from bianmu.values.classnumber import main_classes
from bianmu.values.reading import Reading, parse

_CLASS_NAME = BM + "className"
_BEFORE_NAMES = " ;；|,，:："


def _number_among(members: Sequence[Reading]) -> Reading | None:
    public = [member for member in members if not member.element.internal]
    return next((member for member in public if member.element.kind is Kind.CLASS), None)


def number_by_name(walk: Crosswalk, group: Element, members: Sequence[Reading]) -> Reading | None:
    """The number that a group lacks, where its name has found the class."""
    element = next((member for member in group.children if member.kind is Kind.CLASS), None)
    if walk.is_identity or element is None or any(member.element is element for member in members):
        return None
    for member in members:
        if not member.element.internal and (classes := main_classes(member.typed)):
            value = Value(element.key, classes[0].text, member.value.location)
            return Reading(element, value, parse(walk.source, element, value.text))
    return None


def _name_in_table(walk: Crosswalk, number: Reading) -> str:
    """As 社会生活与社会问题：抗灾救灾：地震+专题. Empty unless the tables name all that the number stands for."""
    names: dict[str, list[str]] = {BM + "class": [], BM + "subdivision": []}
    for iri, datum in number.typed.extras:
        known = names_of(walk.ontology, datum)
        if not known:
            return ""
        names[iri].append(known[0])
    classes = main_classes(number.typed)
    own = path_of(walk.ontology, classes[0]) if len(classes) == 1 else " ".join(names[BM + "class"])
    return "+".join([own, *names[BM + "subdivision"]])


def name_class(walk: Crosswalk, members: Sequence[Reading], goal: Element, parts: list[Value], ledger: Ledger) -> None:
    """Fill a group's empty class name: with what was written after the number, or else from the table."""
    element = next((member for member in goal.children if member.property == _CLASS_NAME), None)
    number = _number_among(members)
    fate = ledger.fate(number) if number else None
    if not (element and number and fate and fate.target) or any(part.key == element.key for part in parts):
        return
    written = written_names(fate.text)
    if not written:
        if name := _name_in_table(walk, number):
            parts.insert(0, ledger.add(element, name, Reason.BY_NUMBER))
        return
    classes = main_classes(number.typed)
    alone = fate.text.partition(written)[0].rstrip(_BEFORE_NAMES) or (classes[0].text if classes else "")
    parts[:] = [Value(element.key, written), *([Value(fate.target.key, alone)] if alone else [])]
    fate.revise(Status.DERIVED, Reason.PARSE, goal, SEPARATOR.join(part.text for part in parts))


def explain_class_names(walk: Crosswalk, members: Sequence[Reading], ledger: Ledger) -> None:
    """A name with no element isn't lost, if its number arrives and the table gives that number the name."""
    number = _number_among(members)
    if number is None or not ledger.is_placed(number) or not _name_in_table(walk, number):
        return
    for member in members:
        is_name = member.element.property == _CLASS_NAME
        if is_name and not misnamed(walk.ontology, member.typed.text, main_classes(number.typed)):
            ledger.note(member, Status.DERIVED, Reason.BY_NUMBER, None)
