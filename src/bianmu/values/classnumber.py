"""Class numbers and class paths, and the classes that they stand for."""

import re
from functools import cache

from bianmu.model.folding import label_key, narrow
from bianmu.model.namespaces import BM, SKOS, VOCAB, local_name
from bianmu.model.statements import Statements
from bianmu.model.text import Text
from bianmu.values.identifier import coded
from bianmu.values.typed import Context, Term, Typed, plain

_PAIRED = re.compile(
    r"\s*(?:(?P<number>[A-Z](?:\d\d)*)(?![A-Z\d])|(?P<more>(?:\d\d)+)(?!\d)|(?:\+\s*|-)(?P<general>\d\d)-?(?!\d)"
    r"|<\[?(?P<world>[\d.]+)\]?>|\((?P<china>\d+)\)|[;,|])",
    re.ASCII,
)
_DECIMAL = re.compile(r"\[?([A-Z]{1,2}(?:-?\d[\d.+-]*(?:/[\d.]+)?)?)\]?(?![A-Za-z\d])", re.ASCII)
_LONGEST = 40
Found = tuple[list[Term], Text | None]


def ancestor(notation: str, style: str) -> str:
    """The number of the class above, which is a prefix of the number itself."""
    if style == "pairs":
        return notation[:-2]
    return (notation.partition("/")[0] if "/" in notation else notation)[:-1].rstrip(".+-")


def _paired(text: str, scheme: str, terms: Statements) -> Found:
    """A letter and pairs of digits, then further classes, digits and subdivisions, then perhaps the names."""
    numbers: list[str] = []
    found: list[Term] = []
    subdivisions = local_name(terms.value(scheme, BM + "subdivisions"))
    position, continuing = 0, False
    while (match := _PAIRED.match(text, position)) and (numbers or match["number"]):
        position, kind = match.end(), match.lastgroup
        if kind == "number":
            numbers.append(match[kind])
        elif kind == "more":
            like = terms.value(f"{scheme}/{numbers[-1]}", BM + "dividedLike")
            numbers.append((local_name(like) if like and not continuing else numbers.pop()) + match[kind])
        elif kind:
            found.append(Term("class", f"{kind}-{match[kind]}", subdivisions))
        continuing = kind == "more"
    if not numbers or max(map(len, numbers)) > _LONGEST:
        return [], Text("expected a letter and pairs of digits, such as J1613", "应为一个字母加若干两位数，如 J1613")
    return [Term("class", number, local_name(scheme)) for number in numbers] + found, None


def _decimal(text: str, scheme: str, terms: Statements) -> Found:
    matches = [_DECIMAL.match(part.strip()) for part in re.split(r"[;:]|\+(?=[A-Z])", text)]
    numbers = [match[1].rstrip(".+-") for match in matches if match]
    known = [number for number in numbers if f"{scheme}/{number[0]}" in terms.about and len(number) <= _LONGEST]
    if not matches[0] or not known:
        return [], Text("expected a class number such as J951.1", "应为分类号，如 J951.1")
    return [Term("class", number, local_name(scheme)) for number in known], None


@cache
def _paths(terms: Statements, scheme: str) -> dict[str, list[str]]:
    """Each class under every ending of its path, with no separators, since some names hold one (爱情/情感片)."""
    index: dict[str, list[str]] = {}
    for concept in terms.subjects(SKOS + "inScheme", scheme):
        endings = [""]
        for step in (concept, *terms.above(concept, SKOS + "broader")):
            names = terms.values(step, SKOS + "prefLabel") + terms.values(step, SKOS + "altLabel")
            endings = list({_path_key(name) + ending for name in names for ending in endings})
            for ending in endings:
                index.setdefault(ending, []).append(concept)
        for ending in endings:
            index.setdefault("/" + ending, []).append(concept)
    return index


def _path_key(text: str) -> str:
    return re.sub("[/:>\\\\→]", "", label_key(text))


def class_path(terms: Statements, concept: str) -> str:
    steps = reversed((concept, *terms.above(concept, SKOS + "broader")))
    return "：".join(label.zh for step in steps if (label := terms.label(step)))


def _by_path(text: str, scheme: str, terms: Statements) -> Found:
    index, key = _paths(terms, scheme), _path_key(text.partition("+")[0])
    fits = index.get(key, [])
    # A bare name that fits several paths is ambiguous, unless it is all of a top class's path.
    fits = index.get("/" + key, fits)
    if len(fits) == 1:
        return [Term("concept", fits[0])], None
    paths = "; ".join(class_path(terms, concept) for concept in fits[:4])
    if fits:
        return [], Text(f"it fits several paths, such as {paths}", f"可对应多个类目，如 {paths}")
    return [], Text("the classification has no such class", "分类表中没有该类目")


def classes(text: str, scheme: str, terms: Statements) -> Found:
    style = terms.value(scheme, BM + "notationStyle")
    if not style:
        return _by_path(narrow(text), scheme, terms)
    return (_paired if style == "pairs" else _decimal)(narrow(text).upper(), scheme, terms)


def _only_fit(text: str, terms: Statements) -> str:
    """The one classification whose shipped table has the number, if there is just one."""
    firsts = {scheme: classes(text, scheme, terms)[0][:1] for scheme in terms.subjects(BM + "notationStyle")}
    fits = [scheme for scheme, first in firsts.items() if first and terms.label(f"{scheme}/{first[0].data}")]
    return fits[0] if len(fits) == 1 else ""


def class_number(text: str, context: Context) -> Typed:
    typed, terms, scheme = plain(text), context.profile.terms, context.element.vocabulary
    if not scheme:
        named = context.profile.vocabulary(VOCAB + "classification").find(context.beside)
        scheme = terms.value(named[0], BM + "namesScheme") if named else ""
    if not scheme and not context.beside:
        scheme = _only_fit(text, terms)
        name = terms.label(scheme)
        how = Text(
            "no classification is named, and the number is one of {name}", "未注明分类法，该号码见于{name}"
        ).fill(name=name)
        typed.remarks = (
            (
                "interpreted",
                how if name else Text("no classification is named, so it stays text", "未注明分类法，仅保留文字"),
            ),
        )
    if scheme:
        found, fault = classes(text, scheme, terms)
        own = ("", local_name(scheme))
        typed.extras = tuple((BM + ("class" if term.vocabulary in own else "subdivision"), term) for term in found)
        typed.remarks += (("unclassed", fault),) if fault else ()
    return typed


def heading(text: str, context: Context) -> Typed:
    """A keyword or subject term, or a class where the value's scheme is a classification."""
    typed, terms = coded(text, context), context.profile.terms
    typed.term = Term("term", text, local_name(context.scheme or context.element.vocabulary) or "keyword")
    if scheme := terms.value(context.scheme, BM + "namesScheme"):
        found, fault = classes(text, scheme, terms)
        if found:
            typed.term, typed.keeps_wording = found[0], True
        else:
            typed.remarks += (("unclassed", fault),)
    return typed
