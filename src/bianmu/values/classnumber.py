"""Class numbers and class paths, and the classes that they stand for."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from bianmu.model.folding import label_key, narrow
from bianmu.model.namespaces import BM, SKOS, VOCAB, local_name
from bianmu.model.phrases import Detail, Phrase
from bianmu.model.rules import Rule
from bianmu.model.statements import Statements
from bianmu.values.identifier import coded
from bianmu.values.typed import Context, Datum, Extra, Form, Typed, plain

_PAIRED = re.compile(
    r"\s*(?:(?P<number>[A-Z](?:\d\d)*)(?![A-Z\d])|(?P<more>(?:\d\d)+)(?!\d)|(?:\+\s*|-)(?P<general>\d\d)-?(?!\d)"
    r"|<\[?(?P<world>[\d.]+)\]?>|\((?P<china>\d+)\)|[;,|])",
    re.ASCII,
)
_DECIMAL = re.compile(r"\[?([A-Z]{1,2}(?:-?\d[\d.+-]*(?:/[\d.]+)?)?)\]?(?![A-Za-z\d])", re.ASCII)
_LONGEST = 40


class Classed(NamedTuple):
    """The classes that a text names, or why it names none."""

    classes: Sequence[Datum] = ()
    fault: Detail | None = None


def ancestor(notation: str, style: str) -> str:
    """The number of the class above, which is a prefix of the number itself."""
    if style == "pairs":
        return notation[:-2]
    start_of_range = notation.partition("/")[0]
    return start_of_range[:-1].rstrip(".+-")


def _paired(text: str, scheme: str, ontology: Statements) -> Classed:
    """A letter and pairs of digits, then further classes, digits and subdivisions, then perhaps the names."""
    numbers: list[str] = []
    subdivisions: list[Datum] = []
    subdivision_table = local_name(ontology.value(scheme, BM + "subdivisions"))
    position = 0
    continuing = False
    while (match := _PAIRED.match(text, position)) and (numbers or match["number"]):
        position = match.end()
        piece = match.lastgroup
        if piece == "number":
            numbers.append(match[piece])
        elif piece == "more":
            divided_like = ontology.value(f"{scheme}/{numbers[-1]}", BM + "dividedLike")
            if divided_like and not continuing:
                numbers.append(local_name(divided_like))
            numbers[-1] += match[piece]
        elif piece:
            subdivisions.append(Datum(Form.CLASS, f"{piece}-{match[piece]}", subdivision_table))
        continuing = piece == "more"
    if not numbers or max(map(len, numbers)) > _LONGEST:
        return Classed(fault=Phrase.EXPECTED_PAIRED_CLASS.fill())
    return Classed([Datum(Form.CLASS, number, local_name(scheme)) for number in numbers] + subdivisions)


def _decimal(text: str, scheme: str, ontology: Statements) -> Classed:
    matches = [_DECIMAL.match(part.strip()) for part in re.split(r"[;:]|\+(?=[A-Z])", text)]
    numbers = [match[1].rstrip(".+-") for match in matches if match]
    known = [number for number in numbers if f"{scheme}/{number[0]}" in ontology.about and len(number) <= _LONGEST]
    if not matches[0] or not known:
        return Classed(fault=Phrase.EXPECTED_DECIMAL_CLASS.fill())
    return Classed([Datum(Form.CLASS, number, local_name(scheme)) for number in known])


@cache
def _paths(ontology: Statements, scheme: str) -> dict[str, list[str]]:
    """Each class under every ending of its path, with no separators, since some names hold one (爱情/情感片).

    A whole path is there a second time, behind a `/`.
    """
    index: dict[str, list[str]] = {}
    for concept in ontology.subjects(SKOS + "inScheme", scheme):
        endings = [""]
        for step in (concept, *ontology.above(concept, SKOS + "broader")):
            names = ontology.values(step, SKOS + "prefLabel") + ontology.values(step, SKOS + "altLabel")
            endings = list({_path_key(name) + ending for name in names for ending in endings})
            for ending in endings:
                index.setdefault(ending, []).append(concept)
        for ending in endings:
            index.setdefault("/" + ending, []).append(concept)
    return index


def _path_key(text: str) -> str:
    return re.sub("[/:>\\\\→]", "", label_key(text))


def class_path(ontology: Statements, concept: str) -> str:
    steps = reversed((concept, *ontology.above(concept, SKOS + "broader")))
    return "：".join(label.zh for step in steps if (label := ontology.label(step)))


def _by_path(text: str, scheme: str, ontology: Statements) -> Classed:
    index = _paths(ontology, scheme)
    key = _path_key(text.partition("+")[0])
    # A bare name that fits several paths is ambiguous, unless it is all of a top class's path.
    fits = index.get("/" + key) or index.get(key, [])
    if len(fits) == 1:
        return Classed([Datum(Form.CONCEPT, fits[0])])
    if not fits:
        return Classed(fault=Phrase.NO_SUCH_CLASS.fill())
    paths = "; ".join(class_path(ontology, concept) for concept in fits[:4])
    return Classed(fault=Phrase.SEVERAL_CLASSES.fill(paths=paths))


def classify(text: str, scheme: str, ontology: Statements) -> Classed:
    style = ontology.value(scheme, BM + "notationStyle")
    if not style:
        return _by_path(narrow(text), scheme, ontology)
    if style == "pairs":
        return _paired(narrow(text).upper(), scheme, ontology)
    return _decimal(narrow(text).upper(), scheme, ontology)


def _only_fit(text: str, ontology: Statements) -> str:
    """The one classification whose shipped table has the number, if there is just one."""
    fits = []
    for scheme in ontology.subjects(BM + "notationStyle"):
        classes = classify(text, scheme, ontology).classes
        if classes and ontology.label(f"{scheme}/{classes[0].text}"):
            fits.append(scheme)
    return fits[0] if len(fits) == 1 else ""


def _stated_classification(context: Context) -> str:
    """The one that the element is tied to, or else the one that the value beside it names."""
    if context.element.vocabulary:
        return context.element.vocabulary
    named = context.profile.vocabulary(VOCAB + "classification").find(context.beside)
    return context.profile.ontology.value(named.concept, BM + "namesScheme") if named else ""


def class_number(text: str, context: Context) -> Typed:
    typed = plain(text)
    ontology = context.profile.ontology
    scheme = _stated_classification(context)
    if not scheme and not context.beside:
        scheme = _only_fit(text, ontology)
        if name := ontology.label(scheme):
            typed.remark(Rule.INTERPRETED, Phrase.CLASSIFICATION_FOUND.fill(name=name))
        else:
            typed.remark(Rule.INTERPRETED, Phrase.CLASSIFICATION_UNKNOWN.fill())
    if not scheme:
        return typed
    classed = classify(text, scheme, ontology)
    for datum in classed.classes:
        is_main = datum.vocabulary in ("", local_name(scheme))
        typed.extras += (Extra(BM + "class" if is_main else BM + "subdivision", datum),)
    if classed.fault:
        typed.remark(Rule.UNCLASSED, classed.fault)
    return typed


def heading(text: str, context: Context) -> Typed:
    """A keyword or subject term, or a class where the value's scheme is a classification."""
    typed = coded(text, context)
    typed.datum = Datum(Form.TERM, text, local_name(context.scheme or context.element.vocabulary) or "keyword")
    ontology = context.profile.ontology
    scheme = ontology.value(context.scheme, BM + "namesScheme")
    if not scheme:
        return typed
    classed = classify(text, scheme, ontology)
    if classed.classes:
        typed.datum = classed.classes[0]
        typed.keeps_wording = True
    else:
        typed.remark(Rule.UNCLASSED, classed.fault)
    return typed
