"""Records made from a profile's table: complete ones, and random ones."""

from bianmu.model.namespaces import BM, local_name
from bianmu.model.record import Location, Origin, Value, WrittenRecord
from bianmu.values.reading import read_values

_CLASSES = {"gyz199": ("J1613", "N1651+06"), "clc": ("J5", "S68"), "gxgc": ("电影：故事片", "舞台艺术：京剧")}
_TEXTS = {
    "integer": ("3", "3.0"),
    "year": ("1949", "1950"),
    "boolean": ("有", "无"),
    "date": ("2002-09-16", "2003-01-05"),
    "bit-rate": ("25", "50"),
    "language": ("汉语", "英语"),
    "period": ("name=抗战; start=1937; end=1945", "中国清代"),
    "licence-term": ("3年", "永久"),
}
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


def sample(profile, element, n=0):
    """A sound value, which differs with n."""
    if element.kind == "class":
        return _CLASSES[local_name(element.vocabulary) or "gyz199"][n]
    if element.property == BM + "classScheme":
        return ("广播电视节目资料分类法", "用户自定义分类法")[n]
    if element.property == BM + "episodeCount":
        return ("12", "13")[n]
    if element.kind == "term":
        vocabulary = profile.vocabulary(element.vocabulary, element.term_list)
        return vocabulary.label((vocabulary.listed or vocabulary.concepts)[n])
    if element.kind in ("timecode", "clock"):
        return f"00:{'00' if element.property == BM + 'startPoint' else '10'}:0{n}"
    if element.rules.schemes == ("isrc",):
        return f"CN-A60-02-307-0{n}"
    if element.kind in ("integer", "year") and n:
        return {"integer": "4", "year": "1948" if element.rules.not_after else "1950"}[element.kind]
    return _TEXTS.get(element.kind, (f"{element.label}甲", f"{element.label}乙"))[n]


def record(profile, level, wanted=lambda element: True):
    """A record with a sound value for each wanted element. A group is there if wanted, with all its members."""
    values = []
    for element in profile.at(level):
        if element.group or element.kind == "section" or not wanted(element):
            continue
        parts = (
            [Value(m.key, sample(profile, m), Location(1)) for m in element.children if level in m.levels]
            if element.kind == "group"
            else ()
        )
        values.append(Value(element.key, "" if parts else sample(profile, element), Location(1), "", parts))
    return WrittenRecord(profile, profile.levels[level], values, Origin("made"))


def complete(profile):
    """Top-level units that between them use every element at every level."""
    roots = []
    for level in profile.levels.values():
        unit = record(profile, level.id, lambda e, level=level: not (level.is_segment and e.property == BM + "partOf"))
        if level.is_segment:
            list(roots[-1].walk())[-1].adopt(unit)
        else:
            roots.append(unit)
    return roots


def _random_value(random, profile, element, awkward):
    text = sample(profile, element, random.randrange(2))
    if element.kind == "term" and element.property != BM + "classScheme":
        vocabulary = profile.vocabulary(element.vocabulary, element.term_list)
        text = vocabulary.label(random.choice(vocabulary.listed or vocabulary.concepts))
    elif element.kind == "timecode":
        text += f":{random.randrange(25):02}"
    elif (
        awkward and element.kind in ("title", "prose", "text", "code", "agent", "relation") and not element.rules.split
    ):
        text = "".join(random.choices(AWKWARD, k=random.randint(1, 6))).strip() or text
    elif element.kind in ("title", "agent", "heading"):
        text += random.choice("一二三四五六七八九十")
    scheme = random.choice(("", "CT", "LCSH")) if "ct" in element.rules.schemes else ""
    return Value(element.key, text, Location(1), scheme)


def _random_values(random, profile, level, elements, share, awkward):
    values = []
    for element in elements:
        if (
            element.kind == "section"
            or level not in element.levels
            or (element.property != BM + "properTitle" and random.random() > share)
        ):
            continue
        for _ in range(random.randint(1, 3) if element.repeatable else 1):
            if element.kind != "group":
                value = _random_value(random, profile, element, awkward)
                values += [value] if all(value[:2] != other[:2] for other in values) else []
            elif parts := _random_values(random, profile, level, element.children, 0.7, awkward):
                values.append(Value(element.key, "", Location(1), "", parts))
    return values


def random_records(random, profile, *, awkward, count=3):
    def make(level):
        tops = [
            e for e in profile.at(level.id) if not e.group and not (level.is_segment and e.property == BM + "partOf")
        ]
        unit = WrittenRecord(
            profile,
            level,
            _random_values(random, profile, level.id, tops, random.choice((0.1, 0.5)), awkward),
            Origin("made"),
        )
        below = [
            other for other in profile.levels.values() if other.is_segment and other.rank + other.nests > level.rank
        ]
        while below and random.random() < 0.45:
            unit.adopt(make(random.choice(below)))
        return unit

    return [
        make(random.choice([level for level in profile.levels.values() if not level.is_segment])) for _ in range(count)
    ]


def meaning(unit):
    """What a round trip must give back: typed values, groups in their order, and the segments."""

    def typed(reading):
        return reading.element.key, reading.typed.datum, reading.typed.text, reading.typed.scheme

    readings = read_values(unit, with_defaults=True)
    plain = sorted(typed(r) for r in readings if r.typed.datum)
    groups = sorted(
        ((r.element.key, sorted(map(typed, r.parts))) for r in readings if r.parts), key=lambda pair: pair[0]
    )
    return unit.profile.id, unit.level.id, plain, groups, meanings(unit.segments)


def meanings(units):
    return sorted(map(meaning, units))
