"""Records made from a profile's table: complete ones, and random ones."""

from bianmu.model.kinds import Kind
from bianmu.model.namespaces import BM, local_name
from bianmu.model.record import Location, Origin, Value, WrittenRecord
from bianmu.values.reading import read_values

_CLASSES = {"gyz199": ("J1613", "N1651+06"), "clc": ("J5", "S68"), "gxgc": ("电影：故事片", "舞台艺术：京剧")}
_CLASS_NAMES = {"gyzClassification": ("音乐会", "养殖业+专题"), "clcClassification": ("工艺美术", "观赏园艺")}
_BY_PROPERTY = {
    BM + "classScheme": ("广播电视节目资料分类法", "用户自定义分类法"),
    BM + "episodeCount": ("12", "13"),
}
_BY_KIND = {
    Kind.INTEGER: ("3", "4"),
    Kind.YEAR: ("1949", "1950"),
    Kind.BOOLEAN: ("有", "无"),
    Kind.DATE: ("2002-09-16", "2003-01-05"),
    Kind.BIT_RATE: ("25", "50"),
    Kind.LANGUAGE: ("汉语", "英语"),
    Kind.PERIOD: ("name=抗战; start=1937; end=1945", "中国清代"),
    Kind.LICENCE_TERM: ("3年", "永久"),
}
_TAKE_ANY_TEXT = (Kind.TITLE, Kind.PROSE, Kind.TEXT, Kind.CODE, Kind.AGENT, Kind.RELATION)
_LINE_1 = Location(1)
AWKWARD = [
    *"山水 雨；;、，,|\"'\\/<>&=+-@#%：:（）《》{}[]\t镕𠮷é",
    "\n",
    "\n\n",
    "\n  ",
    " 正题名：",
    "_x000D_",
    "007",
    "=A1",
]


def _listed_terms(profile, element):
    vocabulary = profile.vocabulary(element.vocabulary, element.term_list)
    return [vocabulary.label(concept) for concept in vocabulary.listed or vocabulary.concepts]


def sample(profile, element, n=0):
    """A sound value, which differs with n, 0 or 1."""
    if element.kind is Kind.CLASS:
        return _CLASSES[local_name(element.vocabulary) or "gyz199"][n]
    if element.property == BM + "className":
        return _CLASS_NAMES[local_name(element.group.property)][n]
    if element.property in _BY_PROPERTY:
        return _BY_PROPERTY[element.property][n]
    if element.kind is Kind.TERM:
        return _listed_terms(profile, element)[n]
    if element.kind.traits.timed:
        minutes = "00" if element.property == BM + "startPoint" else "10"
        return f"00:{minutes}:0{n}"
    if element.rules.schemes == ("isrc",):
        return f"CN-A60-02-307-0{n}"
    if element.kind is Kind.YEAR and element.rules.not_after:
        return ("1949", "1948")[n]
    if element.kind in _BY_KIND:
        return _BY_KIND[element.kind][n]
    return element.label + "甲乙"[n]


def _sound_value(profile, level_id, element):
    if element.kind is not Kind.GROUP:
        return Value(element.key, sample(profile, element), _LINE_1)
    members = [member for member in element.children if level_id in member.levels]
    parts = [Value(member.key, sample(profile, member), _LINE_1) for member in members]
    return Value(element.key, "", _LINE_1, parts=parts)


def record(profile, level_id, wanted=lambda element: True):
    """A record with a sound value for each wanted element. A group is there if wanted, with all its members."""
    values = []
    for element in profile.at(level_id):
        if not element.group and element.kind is not Kind.SECTION and wanted(element):
            values.append(_sound_value(profile, level_id, element))
    return WrittenRecord(profile, profile.levels[level_id], values, Origin("made"))


def _own_elements(profile, level):
    """A level's elements outside groups. A segment's "is part of" is left out, since its place says that."""
    elements = [element for element in profile.at(level.id) if not element.group]
    if level.is_segment:
        return [element for element in elements if element.property != BM + "partOf"]
    return elements


def complete(profile):
    """Top-level records that between them use every element at every level."""
    roots = []
    last = None
    for level in profile.levels.values():
        made = record(profile, level.id, _own_elements(profile, level).__contains__)
        if level.is_segment:
            last.adopt(made)
        else:
            roots.append(made)
        last = made
    return roots


def _random_text(random, profile, element, awkward):
    text = sample(profile, element, random.randrange(2))
    if element.kind is Kind.TERM and element.property != BM + "classScheme":
        return random.choice(_listed_terms(profile, element))
    if element.kind is Kind.TIMECODE:
        return f"{text}:{random.randrange(25):02}"
    if awkward and element.kind in _TAKE_ANY_TEXT and not element.rules.split:
        return "".join(random.choices(AWKWARD, k=random.randint(1, 6))).strip() or text
    if element.kind in (Kind.TITLE, Kind.AGENT, Kind.HEADING):
        return text + random.choice("一二三四五六七八九十")
    return text


def _random_occurrences(random, profile, level_id, element, awkward):
    """Up to three values of one element, no two with the same text."""
    values = []
    count = random.randint(1, 3) if element.repeatable else 1
    for _ in range(count):
        if element.kind is Kind.GROUP:
            if parts := _random_values(random, profile, level_id, element.children, 0.7, awkward):
                values.append(Value(element.key, "", _LINE_1, parts=parts))
            continue
        text = _random_text(random, profile, element, awkward)
        scheme = random.choice(("", "CT", "LCSH")) if "ct" in element.rules.schemes else ""
        if all(value.text != text for value in values):
            values.append(Value(element.key, text, _LINE_1, scheme))
    return values


def _random_values(random, profile, level_id, elements, share, awkward):
    """Values for the title, and for about that share of the other elements."""
    values = []
    for element in elements:
        if element.kind is Kind.SECTION or level_id not in element.levels:
            continue
        if element.property == BM + "properTitle" or random.random() <= share:
            values += _random_occurrences(random, profile, level_id, element, awkward)
    return values


def _may_hold(level, other):
    return other.is_segment and (other.rank > level.rank or (other is level and level.nests))


def _random_record(random, profile, level, awkward):
    share = random.choice((0.1, 0.5))
    values = _random_values(random, profile, level.id, _own_elements(profile, level), share, awkward)
    made = WrittenRecord(profile, level, values, Origin("made"))
    below = [other for other in profile.levels.values() if _may_hold(level, other)]
    while below and random.random() < 0.45:
        made.adopt(_random_record(random, profile, random.choice(below), awkward))
    return made


def random_records(random, profile, *, awkward, count=3):
    """Top-level records with segments. With `awkward`, free text is full of separators, quotes and line ends.

    From Hypothesis, `random` is `st.randoms(use_true_random=True)`.
    """
    top_levels = [level for level in profile.levels.values() if not level.is_segment]
    return [_random_record(random, profile, random.choice(top_levels), awkward) for _ in range(count)]


def _typed(reading):
    return reading.element.key, reading.typed.datum, reading.typed.text, reading.typed.scheme


def meaning(written):
    """What a round trip must give back: typed values, groups in their order, and the segments."""
    plain = []
    groups = {}
    for reading in read_values(written, with_defaults=True):
        if reading.typed.datum:
            plain.append(_typed(reading))
        if reading.parts:
            groups.setdefault(reading.element.key, []).append(sorted(map(_typed, reading.parts)))
    return written.profile.id, written.level.id, sorted(plain), sorted(groups.items()), meanings(written.segments)


def meanings(records):
    return sorted(map(meaning, records))
