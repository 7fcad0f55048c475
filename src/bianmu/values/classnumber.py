"""Class numbers and class paths, and the classes that they stand for."""

import re
from collections.abc import Sequence
from functools import cache

from bianmu.model.folding import label_key, narrow
from bianmu.model.namespaces import BM, SKOS, VOCAB, local_name
from bianmu.model.phrases import Phrase
from bianmu.model.rules import Rule
from bianmu.model.statements import Statements
from bianmu.values.classnames import Classed, class_named, misnamed, written_names
from bianmu.values.identifier import coded
from bianmu.values.subdivisions import Subdivisions
from bianmu.values.typed import Context, Datum, Extra, Form, Typed, plain

_PAIRED = re.compile(
    r"\s*(?:(?P<number>[A-Z](?:\d\d)*)(?![A-Z\d])|(?P<more>\d+)|(?:\+\s*|-)(?P<general>\d\d)-?(?!\d)"
    r"|<\[?(?P<world>[\d.]+)\]?>|\((?P<china>\d+)\)|\{(?P<ethnic>\d+)\}|[;,|])",
    re.ASCII,
)
_DECIMAL = re.compile(r"\[?([A-Z]{1,2}(?:-?\d[\d.+-]*(?:/[\d.]+)?)?)\]?(?![A-Za-z\d])", re.ASCII)
_UNREAD = re.compile(r"\s*(?P<part>[\d<({+-][!-~]{0,20})(?![!-~\u4e00-\u9fff])", re.ASCII)  # as no name begins
_LONGEST = 40


def ancestor(notation: str, style: str) -> str:
    """The number of the class above, which is a prefix of the number itself."""
    if style == "pairs":
        return notation[:-2]
    start_of_range = notation.partition("/")[0]
    return start_of_range[:-1].rstrip(".+-")


class _Compound:
    """A GY/Z 199 number while its pieces are read."""

    def __init__(self, scheme: str, ontology: Statements) -> None:
        self._scheme = scheme
        self._ontology = ontology
        self._tables = Subdivisions(ontology, scheme)
        self.numbers: list[str] = []
        self.subdivisions: list[Datum] = []

    def _add_digits(self, digits: str) -> bool:
        is_paired = len(digits) % 2 == 0
        number = self.numbers[-1]
        divided_like = self._ontology.value(f"{self._scheme}/{number}", BM + "dividedLike")
        if divided_like and is_paired:
            self.numbers.append(local_name(divided_like) + digits)
            return True
        special = self._tables.written_apart(number, digits)
        self.subdivisions += special
        if is_paired and (not special or f"{self._scheme}/{number}{digits}" in self._ontology.about):
            self.numbers[-1] += digits
        return is_paired or bool(special)

    def add(self, piece: str, code: str) -> bool:
        """False if the piece makes no sense here."""
        if piece == "number":
            self.numbers.append(code)
            self.subdivisions += self._tables.written_on(code)
        elif piece == "more":
            return self._add_digits(code)
        else:
            self.subdivisions += self._tables.marked(piece, code)
        return True


def _paired(text: str, scheme: str, ontology: Statements) -> Classed:
    """A letter and pairs of digits, then further classes, digits and subdivisions, then perhaps the names."""
    compound = _Compound(scheme, ontology)
    position = 0
    while (match := _PAIRED.match(text, position)) and (compound.numbers or match["number"]):
        position = match.end()
        if match.lastgroup and not compound.add(match.lastgroup, match[match.lastgroup]):
            position = match.start()
            break
    if not compound.numbers or max(map(len, compound.numbers)) > _LONGEST:
        return Classed(fault=Phrase.EXPECTED_PAIRED_CLASS.fill())
    classes = [Datum(Form.CLASS, number, local_name(scheme)) for number in compound.numbers]
    unread = _UNREAD.match(text, position)
    fault = Phrase.CLASS_PART_UNREAD.fill(part=unread["part"]) if unread else None
    return Classed(classes + compound.subdivisions, fault)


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


def as_extras(classes: Sequence[Datum], scheme: str) -> tuple[Extra, ...]:
    extras = []
    for datum in classes:
        is_main = datum.vocabulary in ("", local_name(scheme))
        extras.append(Extra(BM + "class" if is_main else BM + "subdivision", datum))
    return tuple(extras)


def main_classes(typed: Typed) -> list[Datum]:
    """The numbered classes that a value stands for, without their subdivisions."""
    return [datum for iri, datum in typed.extras if iri == BM + "class" and datum.form is Form.CLASS]


def add_class_named(typed: Typed, scheme: str, ontology: Statements) -> None:
    """For a name that has no number with it."""
    classed = class_named(ontology, scheme, typed.text)
    typed.extras += as_extras(classed.classes, scheme)
    if classed.classes:
        typed.remark(Rule.INTERPRETED, Phrase.CLASS_FOUND_BY_NAME.fill(number=classed.classes[0].text))
    else:
        typed.remark(Rule.UNCLASSED, classed.fault)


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
    if written_names(text) == text and ontology.value(scheme, BM + "notationStyle"):
        add_class_named(typed, scheme, ontology)
        return typed
    classed = classify(text, scheme, ontology)
    typed.extras = as_extras(classed.classes, scheme)
    if classed.fault:
        typed.remark(Rule.UNCLASSED, classed.fault)
    elif why := misnamed(ontology, written_names(text), main_classes(typed)):
        typed.remark(Rule.CLASS_NAME, why)
    return typed


def class_name(text: str, number: Typed | None, scheme: str, ontology: Statements) -> Typed:
    """A name in an element of its own, with the number beside it if there is one."""
    typed = plain(text)
    if number is None:
        add_class_named(typed, scheme, ontology)
    elif why := misnamed(ontology, text, main_classes(number)):
        typed.remark(Rule.CLASS_NAME, why)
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
