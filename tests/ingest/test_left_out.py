"""A column that a mapping leaves out stays out, in files that could also be read without the mapping."""

import pytest
from support import column, counts, sheet, stored_triples

import bianmu

pytestmark = pytest.mark.slow
HEADER = "题名,创建日期,摘要"
BY_NAME = 'profile = "nlc-video"\n[columns]\n"摘要" = ""\n'
BY_LETTER = 'profile = "nlc-video"\n[columns]\nC = ""\n'


def films(numbers):
    return [f"片{number},{1700 + number},借给某{number}" for number in numbers]


def borrowers(catalog):
    return column(catalog, "SELECT ?a { ?r dcterms:abstract ?a }")


@pytest.mark.parametrize("is_renamed", [True, False])
def test_however_many_new_rows_come_first(catalog, write, is_renamed):
    catalog.load(old := write("in/a.csv", sheet(HEADER, *films(range(5)))), mapping=write("m.toml", BY_NAME))
    if is_renamed:
        old.unlink()
    summary = catalog.load(write("in/b.csv", sheet(HEADER, *films(range(110, -1, -1)))))
    assert (counts(summary), borrowers(catalog)) == ((106, 0, 0, 5), [])


def test_a_pruned_file_comes_back_under_another_name(catalog, write, tmp_path):
    content = sheet(HEADER, *films(range(3)))
    catalog.load([old := write("in/a.csv", content), write("in/z.txt", "题名：甲")], mapping=write("m.toml", BY_NAME))
    old.unlink()
    assert catalog.load(tmp_path / "in", prune=True).removed == 3
    assert (catalog.load(write("in/b.csv", content)).added, borrowers(catalog)) == (3, [])


@pytest.mark.parametrize("mapping", [BY_NAME, BY_LETTER], ids=["by name", "by letter"])
def test_next_years_list_needs_a_mapping_too(catalog, write, mapping):
    catalog.load(write("2003/a.csv", sheet(HEADER, *films([1, 2]))), mapping=(path := write("m.toml", mapping)))
    following = write("2004/a.csv", sheet(HEADER + ",色彩", *films([3, 4])))
    summary = catalog.load([following, write("other.csv", sheet("题名,摘要", "甲,公开的"))])
    (failure,) = map(str, summary.failures)
    assert "2004/a.csv: it has the columns of" in failure and "whose mapping leaves out 摘要" in failure
    assert (catalog.load(following, mapping=path).added, borrowers(catalog)) == (2, ["公开的"])


def test_another_holders_list_is_its_own_affair(catalog, write):
    catalog.load(write("a/a.csv", sheet(HEADER, *films([1]))), mapping=write("m.toml", BY_NAME), holder="甲馆")
    catalog.load(write("b/b.csv", sheet(HEADER, "乙,2001,公开的")), holder="乙馆")
    assert borrowers(catalog) == ["公开的"]


def test_a_mapping_by_letter_is_not_used_again_once_the_columns_have_moved(catalog, write):
    catalog.load(write("a.csv", sheet(HEADER, *films([1]))), mapping=write("m.toml", BY_LETTER))
    assert catalog.load(write("a.csv", sheet(HEADER + ",色彩", "片1,1701,借给某1,黑白"))).failures == []
    swapped = write("a.csv", sheet("题名,摘要,创建日期", "片1,借给某1,1701"))
    assert "a.csv: its columns have changed" in str(catalog.load(swapped).failures[0])
    summary = catalog.load(swapped, mapping=write("m.toml", BY_LETTER.replace("C =", "B =")))
    assert (counts(summary), borrowers(catalog)) == ((0, 0, 0, 1), [])


def test_an_undo_after_the_installation_has_moved_keeps_the_source(tmp_path, write):
    catalog = bianmu.Catalog(tmp_path / "old/catalog")
    catalog.load(write("old/in/a.csv", sheet(HEADER, *films([1]))), mapping=write("m.toml", BY_NAME))
    catalog.load(write("old/in/a.csv", sheet(HEADER, *films([2]))))
    (tmp_path / "old").rename(tmp_path / "new")
    catalog = bianmu.Catalog(tmp_path / "new/catalog")
    catalog.undo()
    summary = catalog.load(write("new/in/a.csv", sheet(HEADER, *films([3]))))
    assert (counts(summary), catalog.status().sources, borrowers(catalog)) == ((1, 0, 1, 0), 1, [])


@pytest.fixture
def this_year(catalog, write):
    text = sheet("题名,创建日期,创建者,摘要", "雷雨,1984,孙道临,借给某甲")
    catalog.load(write("in/2003.csv", text), mapping=write("m.toml", BY_NAME), holder="某馆")
    return catalog


def has_secret(catalog):
    return any("借给" in triple for triple in stored_triples(catalog))


@pytest.mark.parametrize(
    ("name", "header", "options"),
    [
        ("in/2003.csv", "题名,创建日期,主题", {}),
        ("in/2003.csv", "题名,创建日期,主题", {"mapping": "m.toml"}),
        ("in/2004.csv", "题名,创建日期,摘要", {}),
        ("in/2004.csv", "题名,创建日期,主题", {}),
        ("in/2004.csv", "题名,创建日期,摘要", {"mapping": "other.toml"}),
        ("far/2004.csv", "题名,发布日期,摘要", {"holder": "某馆"}),
        ("far/2004.csv", "题名,创建日期,摘要", {}),
        ("far/2004.csv", "题名,创建日期,主题", {"mapping": "m.toml"}),
    ],
)
def test_a_column_stays_out_until_it_is_mapped(this_year, write, tmp_path, name, header, options):
    write("other.toml", 'profile = "nlc-video"')
    options = {key: tmp_path / value if key == "mapping" else value for key, value in options.items()}
    private = header.rpartition(",")[2]
    summary = this_year.load(write(name, sheet(header, "日出,1985,借给某乙")), **options)
    assert (summary.added, has_secret(this_year), f": {private}. To publish" in str(summary.notices)) == (
        1,
        False,
        True,
    )
    this_year.load(write(name, sheet(header.rpartition(",")[0], "日出,1985")))
    this_year.load(path := write(name, sheet(header, "日出,1985,借给某丙")))
    assert not has_secret(this_year)
    this_year.load(path, mapping=write("n.toml", f'profile = "nlc-video"\n[columns]\n"{private}" = "{private}"'))
    assert has_secret(this_year)


def test_another_kind_of_sheet_in_the_folder_is_read_whole(this_year, write):
    summary = this_year.load(write("in/tapes.csv", sheet("题名,出版者,语种,主题", "家,某社,汉语,话剧")))
    assert (summary.notices, column(this_year, "SELECT ?p { ?r dcterms:publisher/rdfs:label ?p }")) == ([], ["某社"])


@pytest.mark.parametrize("renamed", ["a.csv", "z.csv"])
def test_a_renamed_header_among_the_files_of_a_first_load(catalog, write, tmp_path, renamed):
    write("in/m.csv", sheet("题名,摘要", "雷雨,借给某甲"))
    write(f"in/{renamed}", sheet("题名,主题", "日出,借给某乙"))
    assert (catalog.load(tmp_path / "in", mapping=write("m.toml", BY_NAME)).added, has_secret(catalog)) == (2, False)


def test_a_sheet_in_the_folder_gains_the_column(this_year, write):
    this_year.load(write("in/tapes.csv", sheet("题名,出版者,语种", "家,某社,汉语")))
    this_year.load(write("in/tapes.csv", sheet("题名,出版者,语种,摘要,主题", "家,某社,汉语,借给某乙,话剧")))
    assert (has_secret(this_year), len(this_year.search("话剧"))) == (False, 1)


def test_the_column_is_renamed_to_a_header_that_the_sheet_has_already(this_year, write):
    this_year.load(write("in/2003.csv", sheet("题名,创建日期,创建者,创建者", "雷雨,1984,孙道临,借给某甲")))
    assert not has_secret(this_year)


OWN_HEADERS = 'profile = "nlc-video"\n[columns]\n"片名" = "题名"\n"年份" = "发布日期"\n"备注" = ""\n'


def test_what_convert_wrote_is_read_whole(catalog, write, tmp_path):
    catalog.load(write("a.csv", "片名,年份,备注\n雷雨,1984,借给某甲\n"), mapping=write("m.toml", OWN_HEADERS))
    catalog.convert("nlc-video").write(tmp_path / "all.csv")
    assert counts(catalog.load(tmp_path / "all.csv")) == (0, 0, 0, 1)


def test_a_sheet_that_needs_the_mapping_is_pointed_to_it_and_another_mapping_is_warned_of(catalog, write):
    catalog.load(write("a.csv", "片名,年份,备注\n雷雨,1984,借给某甲\n"), mapping=write("m.toml", OWN_HEADERS))
    (failure,) = catalog.load(path := write("b.csv", "片名,备注\n日出,借给某乙\n")).failures
    assert "a.csv, whose mapping leaves out 备注" in str(failure)
    (notice,) = catalog.load(path, mapping=write("n.toml", OWN_HEADERS.replace('= ""', '= "描述"'))).notices
    assert "its mapping publishes these columns" in notice
