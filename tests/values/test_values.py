import pytest

from bianmu.model.namespaces import local_name
from bianmu.model.profiles import builtin
from bianmu.values.reading import parse

PAL, NTSC = 25.0, 30000 / 1001


def typed(clause, text, scheme="", rate=None, beside=""):
    profile = builtin({"4": "nlc-video", "5": "gxgc"}.get(clause[0], "gyt"))
    return parse(profile, profile.elements[clause], text, scheme, rate, beside)


def rules(value):
    return [rule for rule, _ in value.remarks]


def extras(value):
    return [(local_name(iri), term.text.rpartition("vocab/")[2]) for iri, term in value.extras]


@pytest.mark.parametrize(
    ("text", "form", "expected"),
    [
        *(
            (t, "date", "2002-09-16")
            for t in "2002-09-16 2002/9/16 2002.9.16 20020916 2002年9月16日 ２００２－０９－１６".split()
        ),
        *(
            (t, "date", "2002-09-16")
            for t in ("二〇〇二年九月十六日", "16/09/2002", "9/16/2002", "16 Sep 2002", "September 16, 2002")
        ),
        ("2002-09-16T00:00:00Z", "date", "2002-09-16"),
        ("二〇〇二年九月", "gYearMonth", "2002-09"),
        ("1970-10-00", "gYearMonth", "1970-10"),
        ("2008-00-00", "gYear", "2008"),
        ("2009年", "gYear", "2009"),
    ],
)
def test_dates_keep_their_precision(text, form, expected):
    value = typed("6.9.2", text)
    assert (value.datum[:2], value.remarks) == ((form, expected), ())


@pytest.mark.parametrize(
    ("text", "expected"), [("2010-09-11 13:22:29", "2010-09-11"), ("优酷开播:2014-03-10", "2014-03-10")]
)
def test_a_date_with_more_to_it_is_reported(text, expected):
    assert (typed("6.9.2", text).text, rules(typed("6.9.2", text))) == (expected, ["interpreted"])


@pytest.mark.parametrize(
    "text", ["03/04/2002", "2002-02-30", "2002-13", "2002-00-05", "02-09-16", "去年", "45761", "1999-2001"]
)
def test_an_unclear_or_impossible_date_stays_text(text):
    assert (typed("6.9.2", text).valid, typed("6.9.2", text).datum) == (False, ("string", text, ""))


@pytest.mark.parametrize(
    ("text", "rate", "code", "seconds"),
    [
        ("00:12:10:08", PAL, "00:12:10:08", 730.32),
        ("00∶12∶10∶08", PAL, "00:12:10:08", 730.32),
        ("1:05:00", PAL, "01:05:00:00", 3900),
        ("0:23:6", PAL, "00:23:06:00", 1386),
        ("45分30秒", PAL, "00:45:30:00", 2730),
        ("171分钟", PAL, "02:51:00:00", 10260),
        ("171分钟", NTSC, "02:51:00", 10260),
        ("34651", PAL, "00:23:06:01", 1386.04),
        ("125:00:00:00", PAL, "125:00:00:00", 450000),
        ("00:00:01:29", NTSC, "00:00:01:29", 59 * 1.001 / 30),
        ("01:00:00:00", NTSC, "01:00:00:00", 3603.6),
        ("00:01:00;02", NTSC, "00:01:00;02", 60.06),  # frame 1800
        ("01:00:00;00", None, "01:00:00;00", 107892 * 1.001 / 30),
    ],
)
def test_times(text, rate, code, seconds):
    value = typed("6.11.1", text, rate=rate)
    assert (value.text, value.seconds) == (code, pytest.approx(seconds))


@pytest.mark.parametrize(
    ("text", "rate"), [("00:00:10:25", PAL), ("00:00:10:30", NTSC), ("00:01:00;00", NTSC), ("00:00:10;02", PAL)]
)
def test_a_frame_that_does_not_exist(text, rate):
    value = typed("6.11.1", text, rate=rate)
    assert (value.seconds, rules(value)) == (None, ["frames"])


def test_the_assumed_rate_is_reported_only_where_frames_matter():
    assert [rules(typed("6.11.1", text)) for text in ("00:00:10:05", "00:00:10:00")] == [["assumed-rate"], []]


@pytest.mark.parametrize(
    ("clause", "text"), [("6.11.1", "00:61:00"), ("6.11.1", "很长"), ("4.9.3", "45"), ("4.1.6", "1 2"), ("4.1.6", "上")]
)
def test_values_that_can_not_be_typed(clause, text):
    assert not typed(clause, text).valid


@pytest.mark.parametrize(
    ("clause", "text", "expected"),
    [
        *(
            ("6.1.6.3", text, number)
            for text, number in {
                "第 4 部": "4",
                "32集全": "32",
                "３": "3",
                "8.0": "8",
                "第十二集": "12",
                "1,785": "1785",
            }.items()
        ),
        ("6.13.1.1", "-210", "-210"),
        ("6.13.1.1", "公元前206年", "-206"),
        ("6.11.11", "128Kbps", "128"),
        ("6.11.11", "1.5Mbps", "1500"),
        ("6.11.15", "3.60Mbps", "3.6"),
        ("6.11.15", "12 Mb/s", "12"),
        ("6.3.8", "1", "true"),
        ("6.3.8", "無", "false"),
        ("6.11.6", "④质量好，比较满意", "https://w3id.org/bianmu/vocab/audio-quality/good"),
        ("6.11.8", "04:03:00", "https://w3id.org/bianmu/vocab/aspect-ratio/4-3"),
        ("6.8.1.2", "汉语（粤语）", "https://w3id.org/bianmu/vocab/language/cantonese"),
        ("6.8.1.2", "zh-Hant", "https://w3id.org/bianmu/vocab/language/chinese"),
        ("6.12.2", "007", "007"),
    ],
)
def test_numbers_and_terms(clause, text, expected):
    assert typed(clause, text).datum.text == expected


def test_zero_means_unknown_only_where_the_profile_says():
    assert [typed(clause, "0").datum for clause in ("6.1.6.3", "6.13.1.1", "6.11.11", "6.3.9.1")] == [None] * 3 + [
        ("integer", "0", "")
    ]


@pytest.mark.parametrize(
    ("clause", "scheme", "good", "bad"),
    [
        ("4.10", "ISRC", "CN-A60-02-307-01", "CN-A60-02"),
        ("4.10", "ISRC", "CN-M53-03-0052-0/V·S", "12-345-67-890-12"),
        ("4.10", "ISBN", "7-7991-0161-X", "7-8884-9697-2"),
        ("4.10", "URI", "http://example.org/a?b=1", "example org"),
        ("4.10", "DOI", "10.1000/182", "11.1000/182"),
        ("4.9.19", "IMT", "video/ x-ms-wmv", "audio/mp3"),
        ("4.8", "DCMIType", "Sound", "Noise"),
        ("4.12", "ISO 639-2", "chi", "zh"),
        ("4.12", "RFC4646", "en-GB", "英语"),
        ("4.7.3", "W3C-DTF", "2009", "2009年"),
        ("4.14.1", "ISO3166", "CHN", "China"),
        ("4.14.1", "ISO3166", "CN-22", "XX"),
        ("4.14.1", "point", "name=吉林；east=126.47；north=43.87", "name=吉林；east=43.87；north=126.47"),
        ("4.14.2", "period", "Period name=淮海战役; start:1948; end:1949", "淮海战役"),
    ],
)
def test_encoding_schemes_are_checked(clause, scheme, good, bad):
    assert (rules(typed(clause, good, scheme)), rules(typed(clause, bad, scheme))) == ([], ["scheme"])


def test_a_period_tagged_as_a_point_is_read_with_a_warning():
    value = typed("4.14.2", "Period name=解放战争时期; start: 1946; end: 1949", "point")
    assert (extras(value), rules(value)) == (
        [("startYear", "1946"), ("endYear", "1949"), ("periodName", "解放战争时期")],
        ["scheme"],
    )


@pytest.mark.parametrize(
    ("text", "classes", "subdivisions"),
    [
        ("J1613 音乐会", ["J1613"], []),
        ("N1651+06", ["N1651"], ["general-06"]),
        ("F -10-;经济 谈话", ["F"], ["general-10"]),
        ("J1689 211511<546>", ["J1689", "J16211511"], ["world-546"]),
        ("J161923 11 艺术歌曲 独唱", ["J16192311"], []),
        ("A1665 A1611 (65)", ["A1665", "A1611"], ["china-65"]),
        ("J58 <[511.2]> <53>;工艺美术、雕塑 俄罗斯 北欧", ["J58"], ["world-511.2", "world-53"]),
        ("J3825 | 都市生活情感题材", ["J3825"], []),
    ],
)
def test_compound_class_numbers(text, classes, subdivisions):
    expected = [("class", number) for number in classes] + [("subdivision", name) for name in subdivisions]
    assert extras(typed("6.2.1.2", text, beside="《广播电视节目资料分类法》")) == expected


@pytest.mark.parametrize(
    ("text", "path"),
    [
        ("农业专题片/城镇务工技能", "agricultural-features/urban-job-skills"),
        ("电影/故事片/爱情/情感片", "films/fiction-films/romance"),
        ("爱情/情感片", "films/fiction-films/romance"),
        ("文化专题片：艺术鉴赏", "cultural-features/art-appreciation"),
        ("艺术鉴赏", None),
        ("电影：京剧", None),
    ],
)
def test_a_class_is_its_whole_path(text, path):
    value = typed("5.2.3", text)
    assert (extras(value), rules(value)) == (([("class", f"gxgc/{path}")], []) if path else ([], ["unclassed"]))


@pytest.mark.parametrize(
    ("start", "term", "end"),
    [
        ("2001-12-20", "3年", "2004-12-19"),
        ("2004-02-29", "一年", "2005-02-28"),
        ("", "2010-09-01/2012-08-31", "2012-08-31"),
        ("2001-12-20", "永久", None),
        ("", "3年", None),
    ],
)
def test_a_licences_last_day(start, term, end):
    assert extras(typed("6.7.3.4", term, beside=start)) == ([("licenceEnd", end)] if end else [])
