"""The names of numbered classes: whether one fits its number, and which class a name alone means."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from bianmu.model.datafiles import word_lists
from bianmu.model.folding import label_key, narrow
from bianmu.model.namespaces import BM, SKOS, VOCAB, local_name
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.statements import Statements
from bianmu.values.clc import CLC, packaged_clc
from bianmu.values.typed import Datum, Form

_BETWEEN_STEPS = re.compile(r"[:/>\\→]")
_JOINING = re.compile(r"[、,。.与和及]")  # cataloguers write 金属学、金属工艺 and 金属学与金属工艺 alike
_HAN = re.compile(r"[\u4e00-\u9fff]")


class Classed(NamedTuple):
    """The classes that a text names, or why it names none."""

    classes: Sequence[Datum] = ()
    fault: Detail | None = None


def _key(name: str) -> str:
    return _JOINING.sub("", label_key(name))


def _steps(name: str) -> list[str]:
    """The keys along a path such as 社会生活与社会问题：抗灾救灾：地震+专题, without its subdivision."""
    path = narrow(name).partition("+")[0]
    return [key for key in map(_key, _BETWEEN_STEPS.split(path)) if key]


def names_of(ontology: Statements, datum: Datum) -> list[str]:
    """What the tables call a class, with its Chinese name first. Empty if they don't know."""
    iri = f"{VOCAB}{datum.vocabulary}/{datum.text}"
    if label := ontology.label(iri):
        return [label.zh, label.en, *ontology.values(iri, SKOS + "altLabel")]
    listed = packaged_clc().get(datum.text) if datum.vocabulary == CLC else None
    return [listed.label] if listed else []


def written_names(number: str) -> str:
    """The names that follow a number, as in `S2619;地震`."""
    first = _HAN.search(number)
    return number[first.start() :].rstrip("。") if first else ""


def _is_called(step: str, names: Sequence[str]) -> bool:
    """Cataloguers shorten long names, and add to short ones."""
    return any(key in step or (len(step) > 1 and step in key) for key in map(_key, names))


def misnamed(ontology: Statements, name: str, classes: Sequence[Datum]) -> Detail | None:
    """What the table calls the class, if it names each of these and none has that name."""
    steps = _steps(name)
    known = [names_of(ontology, datum) for datum in classes]
    if not steps or not known or not all(known):
        return None
    if any(_is_called(steps[-1], names) for names in known):
        return None
    return Phrase.CLASS_IS_CALLED.fill(number=classes[0].text, name=known[0][0])


@cache
def _numbers_by_name(ontology: Statements, scheme: str) -> dict[str, list[str]]:
    labels = {number: listed.label for number, listed in packaged_clc().items()} if local_name(scheme) == CLC else {}
    for concept in ontology.subjects(SKOS + "inScheme", scheme):
        if label := ontology.label(concept):
            labels[local_name(concept)] = label.zh
    numbers: dict[str, list[str]] = {}
    for number, text in labels.items():
        numbers.setdefault(_key(text), []).append(number)
    return numbers


def _ancestors(ontology: Statements, scheme: str, number: str) -> list[Datum]:
    numbers = [local_name(above) for above in ontology.above(f"{scheme}/{number}", SKOS + "broader")]
    if not numbers and local_name(scheme) == CLC:
        while (listed := packaged_clc().get(number)) and (number := listed.broader) and number not in numbers:
            numbers.append(number)
    return [Datum(Form.CLASS, above, local_name(scheme)) for above in numbers]


def path_of(ontology: Statements, datum: Datum) -> str:
    """A class's name, after those of the classes above it that have one."""
    steps = [datum, *_ancestors(ontology, VOCAB + datum.vocabulary, datum.text)]
    known = [names_of(ontology, step) for step in reversed(steps)]
    return "：".join(names[0] for names in known if names)


def _confirmed(ontology: Statements, scheme: str, number: str, steps: Sequence[str]) -> int | None:
    """How many of a path's steps are known to be above a class. None if the path can't be its own."""
    *upper, last = steps
    known = [names_of(ontology, above) for above in _ancestors(ontology, scheme, number)]
    confirmed = sum(any(_is_called(step, names) for names in known) for step in upper)
    if last in word_lists("values")["other"] and not confirmed:
        return None  # most classes have one such under them, though a partial table may know only one
    unconfirmed = len(upper) - confirmed
    nameless_ancestors = known.count([])
    return confirmed if unconfirmed <= nameless_ancestors else None


def _subdivisions_named(ontology: Statements, scheme: str, name: str) -> list[Datum]:
    table = ontology.value(scheme, BM + "subdivisions")
    found = []
    for word in narrow(name).split("+")[1:]:
        codes = _numbers_by_name(ontology, table).get(_key(word), [])
        found += [Datum(Form.CLASS, code, local_name(table)) for code in codes if len(codes) == 1]
    return found


def class_named(ontology: Statements, scheme: str, name: str) -> Classed:
    """The one class of a numbered classification that a name or a path of names fits."""
    steps = _steps(name)
    namesakes = _numbers_by_name(ontology, scheme).get(steps[-1], []) if steps else []
    confirmed = {number: _confirmed(ontology, scheme, number, steps) for number in namesakes}
    most = max((count for count in confirmed.values() if count is not None), default=0)
    fits = [number for number in namesakes if confirmed[number] == most]
    if not fits:
        return Classed(fault=Phrase.NAME_NOT_KNOWN.fill())
    if len(fits) > 1:
        return Classed(fault=Phrase.SEVERAL_CLASSES.fill(paths="; ".join(fits[:4])))
    return Classed([Datum(Form.CLASS, fits[0], local_name(scheme)), *_subdivisions_named(ontology, scheme, name)])
