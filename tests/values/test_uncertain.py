"""Dates as archives write them. Expected years are from the usual tables, and forms from the EDTF specification."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from parsing import extras, typed
from support import brief, item, programme, rows

import bianmu

PUBLISHED = "4.7.3"
EVENT = "6.3.3"
COVERED = "4.14.2"
DIGITS = str.maketrans("0123456789", "〇一二三四五六七八九")
UNCERTAIN = [
    ("约1956年", "1956~", 1956),
    ("1956年左右", "1956~", 1956),
    ("1956(约)", "1956~", 1956),
    ("[1956?]", "1956?", 1956),
    ("[1956]", "1956", 1956),
    ("ca. 1956?", "1956%", 1956),
    ("[195-]", "195X", 1950),
    ("二十世纪五十年代末", "195X", 1950),
    ("20世纪50-60年代", "1950/1969", 1950),
    ("八十年代", "198X", 1980),
    ("c1956", "1956", 1956),
    ("1985.1-3", "1985-01/1985-03", 1985),
    ("1985.3.5-7", "1985-03-05/1985-03-07", 1985),
    ("1985年八月十五", "1985", 1985),
    ("20世纪", "19XX", 1900),
    ("1964-68", "1964/1968", 1964),
    ("1985年3月1日至5日", "1985-03-01/1985-03-05", 1985),
    ("1985-03-01-1985-05-02", "1985-03-01/1985-05-02", 1985),
    ("民国26-34年", "1937/1945", 1937),
    ("1964年至今", "1964/..", 1964),
    ("1949年以前", "../1949", None),
    ("1964或1965", "[1964,1965]", 1964),
    ("1985年春", "1985-21", 1985),
    ("1985年8月15日(农历)", "1985", 1985),
    ("1985年腊月初八", "[1985,1986]", 1985),
    ("清光绪三十一年八月初四", "1905", 1905),
    ("康熙年间", "1662/1722", 1662),
    ("公元前221年", "-0220", -221),
    ("1985-04-XX", "1985-04-XX", 1985),
    ("2004-06~/2004-08", "2004-06~/2004-08", 2004),
    ("[1967,1968]", "[1967,1968]", 1967),
]


@pytest.mark.parametrize(("text", "edtf", "year"), UNCERTAIN)
def test_what_is_uncertain_is_kept(text, edtf, year):
    value = typed(PUBLISHED, text)
    assert (value.datum.form, value.datum.text, value.year, value.text) == ("edtf", edtf, year, text)


# The specification's own examples of each feature, and others like them, with the first year that each can be.
IN_EDTF = """
    2004-02-01/2005 2004   Y170000002 170000002   Y-170000002 -170000003   2001-21 2001   2004-06-11% 2004   201X 2010
    20XX 2000   2004-XX 2004   1985-XX-XX 1985   1985-04-12/.. 1985   1985/ 1985   1985-04/ 1985   /1985 -
    ../1985-04 -   1984?/2004-06~ 1984   -1985 -1986   Y-17E7 -170000001   Y1E30 -   1950S2 1900
    Y171010000S3 171000000   Y3388E2S3 338000   2001-34 2001   2001-41 2001   [1667,1668,1670..1672] 1667
    [..1760-12-03] -   [1760-12..] 1760   [1760-01,1760-02,1760-12..] 1760   {1667,1668,1670..1672} 1667
    {1960,1961-12} 1960   {..1984} -   {1985..} 1985   2004-06~-11 2004   2004?-06-11 2004   ?2004-06-~11 2004
    2004-%06-11 2004   156X-12-25 1560   XXXX-12-XX -   1XXX-XX 1000   1984-1X 1984   2004-06-~01/2004-06-~20 2004
    2004-06-XX/2004-07-03 2004   1985-21/1985-23 1985   19X2-02-29 1912   1985-06/1985 1985
""".split()


@pytest.mark.parametrize(("text", "year"), list(zip(IN_EDTF[::2], IN_EDTF[1::2], strict=True)))
def test_all_three_levels_of_edtf(text, year):
    value = typed(EVENT, text)
    assert (value.datum.form, value.datum.text, value.year) == ("edtf", text, None if year == "-" else int(year))


@pytest.mark.parametrize("zone", ["", "Z", "-04", "+04:30"])
def test_edtfs_date_with_a_time_is_that_day(zone):
    assert typed(EVENT, "1985-04-12T23:20:30" + zone).datum == ("date", "1985-04-12", "")


@pytest.mark.parametrize(
    "text",
    """1985-02-29/.. ../1985-04-31 1985-02-3X 19X5-02-29 1985-13-XX 1985-2X 1985-06-XX/1985-05 199X/1985 1985-23/1985-21
    1985-36/1985-33 [1990..1980] {1985-02-30} [1985..,1990] {..} ../.. Y1985 1950S5 {1985 ?1985? ～1956""".split(),
)
def test_what_only_looks_like_edtf_is_not_published_as_it(text):
    value = typed(EVENT, text)
    assert (value.valid, value.datum.form, value.year) == (False, "string", None)


def test_open_digits_need_only_one_possible_year():
    assert [typed(PUBLISHED, text).valid for text in ("1XXX", "2XXX", "05XX")] == [True, True, False]


def test_a_part_of_a_year_that_could_be_a_range_says_how_to_write_that(write):
    (finding,) = bianmu.validate(write("a.txt", item("甲", "出版日期：1937-41"))).findings
    assert finding.rule == "uncertain" and "write 1937-1941" in finding.message


@pytest.mark.slow
def test_another_parser_takes_each_for_edtf():
    from edtf import is_valid_edtf

    assert [text for text, *_ in UNCERTAIN if not is_valid_edtf(typed(PUBLISHED, text).datum.text)] == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("民国二十六年七月七日", "1937-07-07"),
        ("民国元年", "1912"),
        ("民国前3年", "1909"),
        ("1937年(民国26年)7月", "1937-07"),
        ("光绪乙巳年", "1905"),
        ("明萬曆十年", "1582"),
        ("1985年8月15日(农历六月廿九)", "1985-08-15"),
        ("198505", "1985-05"),
    ],
)
def test_another_count_of_years(text, expected):
    assert typed(PUBLISHED, text).datum.text == expected


@given(st.integers(1, 38), st.integers(1, 12), st.sampled_from([("民国", 1911), ("乾隆", 1735), ("嘉靖", 1521)]))
def test_any_year_of_an_era(number, month, era):
    name, year_before = era
    assert typed(PUBLISHED, f"{name}{number}年").datum.text == str(year_before + number)
    assert typed(PUBLISHED, f"{name}{number}年{month}月").year == year_before + number


@given(st.integers(1900, 2030), st.integers(1, 40), st.sampled_from(["-", "—", "~", "/", "年至"]), st.booleans())
def test_any_range_and_any_doubt(first, length, mark, in_han):
    def read(text):
        value = typed(PUBLISHED, text.translate(DIGITS) if in_han else text)
        return value.datum.text, value.year

    assert read(f"{first}{mark}{first + length}") == (f"{first}/{first + length}", first)
    assert read(f"约{first}年") == (f"{first}~", first)
    assert read(f"[{first}?]") == (f"{first}?", first)
    assert read(f"{first // 10}0年代") == (f"{first // 10}X", first // 10 * 10)


@given(
    st.integers(1900, 2030),
    st.integers(1, 10),
    st.integers(1, 30),
    st.sampled_from(["农历{}", "{}(农历)", "{}（阴历）"]),
)
def test_a_lunar_day_is_never_that_gregorian_day(year, month, day, manner):
    value = typed(PUBLISHED, manner.format(f"{year}年{month}月{day}日"))
    assert (value.datum.text, value.year, value.keeps_wording) == (str(year), year, True)


@given(st.dates().filter(lambda day: not 18 <= day.year % 100 <= 21))
def test_a_day_in_six_digits_gives_no_year(day):
    value = typed(PUBLISHED, f"{day.year % 100:02}{day.month:02}{day.day:02}")
    assert (value.valid, value.year) == (False, None)


@pytest.mark.parametrize(
    "text",
    ["0199", "9999-12-31", "1985-9999", "2008-1964", "光绪三十五年", "康熙壬寅", "民国26年(1938)", "1985年五六月"],
)
def test_no_such_date(text):
    value = typed(PUBLISHED, text)
    assert (value.valid, value.year) == (False, None)


def test_an_event_may_be_ancient_and_a_licence_far_off():
    assert (typed(EVENT, "0199").year, typed("6.7.3.3", "9999-12-31").year) == (199, 9999)
    assert not typed("6.3.6.3", "8505").valid


@given(st.integers(1, 8), st.sampled_from(["{}{}", "{}{}十", "十{}{}"]))
def test_a_vague_number_is_not_typed(digit, manner):
    vague = manner.format(digit, digit + 1).translate(DIGITS)
    assert (typed("4.9.3", vague + "分钟").valid, typed("4.1.5", vague + "集").valid) == (False, False)


@given(
    st.integers(2, 2000), st.integers(1, 1999), st.sampled_from(["公元前{}年-公元前{}年", "前{}-{}年", "{} BC - {} BC"])
)
def test_any_coverage_before_christ(first, last, manner):
    last = min(first - 1, last)
    assert extras(typed(COVERED, manner.format(first, last)))[:2] == [
        ("startYear", f"-{first}"),
        ("endYear", f"-{last}"),
    ]


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("唐代", 618, 907),
        ("明清时期", 1368, 1911),
        ("唐至宋", 618, 1279),
        ("乾隆年间", 1736, 1795),
        ("20世纪50年代", 1950, 1959),
    ],
)
def test_a_named_period_gives_its_years_in_either_standard(text, start, end, write, catalog):
    assert extras(typed(COVERED, text)) == [("startYear", str(start)), ("endYear", str(end)), ("periodName", text)]
    catalog.load(write("a.txt", programme("甲", f"年代描述：{text}")))
    assert rows(catalog, "SELECT ?s ?e { ?r bm:period [ bm:startYear ?s ; bm:endYear ?e ] }") == [
        (str(start), str(end))
    ]


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [("1931-37", 1931, 1937), ("1985-34", 1985, 1985), ("-0221/-0206", -222, -207), ("-221/-206", -221, -206)],
)
def test_a_coverage_that_could_be_edtf(text, start, end):
    value = typed(COVERED, text)
    assert extras(value)[:2] == [("startYear", str(start)), ("endYear", str(end))]
    assert bool(value.remarks) == (text == "1931-37")


def test_a_part_of_a_long_time_has_only_the_end_that_it_touches():
    found = [extras(typed(COVERED, text))[:-1] for text in ("21世纪初", "北宋末年", "唐代中期")]
    assert found == [[("startYear", "2000")], [("endYear", "1127")], []]


def test_in_the_graph_it_is_edtf_with_its_wording_and_a_warning(catalog, write):
    catalog.load(write("a.txt", item("甲", "出版日期：约1956年")))
    query = "SELECT ?d (DATATYPE(?d) AS ?t) ?y ?w { ?r dcterms:issued ?d ; bm:year ?y ; bm:valueNote/bm:wording ?w }"
    assert rows(catalog, query) == [("1956~", "http://id.loc.gov/datatypes/edtf/EDTF", "1956", "约1956年")]
    assert brief(catalog.validate().findings) == [("warning", "uncertain", PUBLISHED)]


@pytest.mark.parametrize("label", ["分集次", "首播日期", "栏目名称", "主题人物"])
def test_a_word_for_empty_is_no_value(label, write):
    path = write("a.txt", programme("空缺", f"{label}：空缺"))
    assert (str(bianmu.read(path)[0].values).count("空缺"), brief(bianmu.validate(path).findings)) == (1, [])
