"""Reading one cell of a review file. Each function raises `BadCell` for what it can't read for sure."""

import re
from urllib.parse import unquote

import pyoxigraph as ox

from bianmu.formats.tabular.sheet import Moment
from bianmu.model.decisions import WIKIDATA
from bianmu.model.folding import label_key, narrow
from bianmu.model.namespaces import RDF, ROOT, SKOS, VOCAB
from bianmu.model.profiles import shipped_ontology
from bianmu.model.text import Text, excerpt
from bianmu.model.vocabulary import Vocabulary
from bianmu.values.areas.area import code_of, find_area, full_name
from bianmu.values.areas.paths import placed
from bianmu.values.dates.plain import read_date
from bianmu.values.typed import Form

_BETWEEN_NAMES = re.compile("[;；|、，\n]|(?<=[\u3400-\u9fff]),")
_BETWEEN_IRIS = re.compile(r"[\s；，、|]+|[;,](?=\s|$|https?:|resource/|Q\d)")
_RECORD = re.compile(r"(?:^|[\s/])resource/([A-Za-z0-9_/-]+)(?:\.html)?(?:[?#]\S*)?$")
_WIKIDATA = re.compile(r"(?:wd:|https?://(?:www\.|m\.)?wikidata\.org/(?:wiki|entity)/)?(Q[1-9]\d*)", re.IGNORECASE)
_VIAF = re.compile(r"(?:viaf:|https?://(?:www\.)?viaf\.org/(?:[a-z-]+/)?viaf/)(\d+)/?(?:#.*)?", re.IGNORECASE)
_NO_NAME = re.compile(r"#[A-Z/0_]+[!?]?|=.+|\W+|0|无|暂无|不详|同上|n/?a|none|null", re.IGNORECASE)
_MAY_BE_OCTOBER = re.compile(r"\d{4}\.1")  # a spreadsheet drops the 0 of 1921.10
_LATEST_YEAR = 2100
_EARLIEST_YEAR = 1000  # of four digits


class BadCell(Exception):
    def __init__(self, en: str, zh: str, text: str = "") -> None:
        shown = f"“{excerpt(text)}”"
        self.why = Text(en, zh).fill(text=shown)
        self.column = ""


def name(text: str) -> str:
    """A failed formula, or a dash for "none", must not become what someone is called."""
    if _NO_NAME.fullmatch(text):
        raise BadCell("{text} is no name; leave the cell empty", "{text}不是名称，请将此格留空", text)
    return str(text)


def names(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name(piece.strip()) for piece in _BETWEEN_NAMES.split(text) if piece.strip()))


def slug(text: str) -> str:
    """From a record's IRI under any base, or from a candidate's cell, which ends with one."""
    found = _RECORD.search(unquote(text))
    if not found:
        raise BadCell(
            "{text} is no record's IRI, such as resource/P001", "{text}不是记录的 IRI，应形如 resource/P001", text
        )
    return found[1].rstrip("/")


def slugs(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(slug, filter(None, _BETWEEN_IRIS.split(text)))))


def _outside_iri(text: str) -> str:
    """Wikidata and VIAF name an entity by another address than its page's."""
    if wikidata := _WIKIDATA.fullmatch(text):
        return WIKIDATA + wikidata[1].upper()
    if viaf := _VIAF.fullmatch(text):
        return f"http://viaf.org/viaf/{viaf[1]}"
    try:
        if re.match(r"https?://[^/]", text) and not text.startswith(ROOT):
            return ox.NamedNode(text).value
    except ValueError:
        pass
    raise BadCell("{text} is no outside http or https IRI", "{text}不是外部的 http 或 https IRI", text)


def outside_iris(text: str) -> tuple[str, ...]:
    return tuple(sorted(set(map(_outside_iri, filter(None, _BETWEEN_IRIS.split(text))))))


def date(text: str) -> str:
    """A year typed into a date cell is stored as a day of 1905 or so, and is refused."""
    if not text:
        return ""
    typed = read_date(narrow(text))
    is_a_year_as_a_day = isinstance(text, Moment) and _EARLIEST_YEAR <= text.serial <= _LATEST_YEAR
    is_sure = typed.valid and not typed.remarks and not is_a_year_as_a_day and not _MAY_BE_OCTOBER.fullmatch(text)
    is_sure = is_sure and (typed.year or 0) <= _LATEST_YEAR
    if not is_sure or typed.datum is None or typed.datum.form not in (Form.YEAR, Form.YEAR_MONTH, Form.DATE):
        raise BadCell(
            "{text} is no sure date; write 1950, 1950-11 or 1950-11-14 as text",
            "{text}不是确切的日期，请以文本形式写作 1950、1950-11 或 1950-11-14",
            text,
        )
    return typed.datum.text


def area(text: str) -> str:
    """By its name, code or IRI, or from a candidate's cell, which ends with its code."""
    for code in (code_of(text), text.split()[-1]):
        if find_area(code):
            return code
    placing = placed(text)
    if placing.is_exact:
        return placing.code
    if len(placing.candidates) > 1 and not placing.outside:
        fitting = ", ".join(f"{full_name(code)} {code}" for code in placing.candidates[:5])
        raise BadCell(f"{{text}} fits several areas: {fitting}", f"{{text}}对应多个地区：{fitting}", text)
    raise BadCell("{text} is no area's name or code", "{text}不是已知地区的名称或代码", text)


def vocabulary(text: str) -> Vocabulary:
    ontology = shipped_ontology()
    scheme = VOCAB + text
    if SKOS + "ConceptScheme" not in ontology.values(scheme, RDF + "type"):
        raise BadCell("there is no vocabulary {text}", "没有词表{text}", text)
    return Vocabulary(ontology, scheme, "")


def concept(terms: Vocabulary, text: str) -> str:
    if text in terms.concepts:
        return text
    for own in terms.concepts:  # a term's own label comes before another's synonym
        if label_key(terms.label(own)) == label_key(text):
            return own
    found = terms.find(text)
    if found is None:
        raise BadCell("{text} is not in the vocabulary", "词表中没有{text}", text)
    return found.concept
