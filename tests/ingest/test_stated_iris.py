"""A row that names its record's IRI, and getting a sheet back with those IRIs in it."""

import zipfile

import openpyxl
import pytest
from openpyxl.worksheet.table import Table
from support import cli, column, counts, iris, programme, sheet, shot, stored_triples

pytestmark = pytest.mark.slow
R = "http://localhost:8000/resource/"
HEADER = "题名,标识符,记录号"


@pytest.fixture
def ours(catalog, write):
    catalog.load(write("a.csv", sheet("题名,标识符", "雷雨,A", "日出,B")), holder="甲馆")
    return catalog


@pytest.mark.parametrize("name", ["a.csv", "elsewhere/b.csv"])
def test_it_is_that_record_through_any_edit_and_in_any_file(ours, write, name):
    summary = ours.load(write(name, sheet(HEADER, f"原野,Z,{R}A", "日出,B,")))
    assert (iris(ours), summary.guessed) == ({"原野": R + "A", "日出": R + "B"}, 0)


def test_it_brings_back_a_retired_iri_and_holds_under_a_former_base(ours, write):
    ours.load(write("a.csv", sheet(HEADER, "原野,Z,", "日出,B,")))
    ours.rebuild(base="https://example.org/")
    ours.load(write("a.csv", sheet(HEADER, f"原野,Z,{R}A", "日出,B,")))
    assert iris(ours)["原野"] == "https://example.org/resource/A"


def test_another_holders_claim_is_a_question(ours, write):
    (notice,) = ours.load(write("b.csv", sheet(HEADER, f"原野,Z,{R}A")), holder="乙馆").notices
    assert "another holder's" in notice
    ours.load(write("b.csv", sheet(HEADER, f"北京人,Z,{R}A")))
    assert iris(ours) == {"雷雨": R + "A", "日出": R + "B", "北京人": R + "A-2"}


def test_a_loaded_exports_claim_is_a_question(ours, write, tmp_path):
    other = type(ours)(tmp_path / "other")
    other.load(write("b.csv", sheet("题名,标识符", "原野,A")))
    other.export(tmp_path / "theirs.nt")
    (notice,) = ours.load(tmp_path / "theirs.nt").notices
    assert (iris(ours)["雷雨"], iris(ours)["原野"], "another catalogue" in notice) == (R + "A", R + "A-2", True)


def test_a_copied_row_never_gets_its_originals_iri(ours, write):
    (notice,) = ours.load(write("a.csv", sheet(HEADER, f"原野,Z,{R}A", f"雷雨,A,{R}A", "日出,B,"))).notices
    assert (iris(ours)["雷雨"], "several rows" in notice) == (R + "A", True)
    ours.load(write("a.csv", sheet(HEADER, f"原野,Z,{R}A", "日出,B,")))
    assert iris(ours) == {"原野": R + "A-2", "日出": R + "B"}


def test_two_files_of_one_load_claim_one_iri(ours, write):
    files = [write(f"{title}.csv", sheet(HEADER, f"{title},,{R}A")) for title in ("原野", "蜕变")]
    ours.load(files)
    assert iris(ours)["原野"] == R + "A" != iris(ours)["蜕变"]


def test_a_sort_that_leaves_the_iris_behind_publishes_nothing(ours, write):
    ours.withhold(R + "A")
    summary = ours.load(write("a.csv", sheet(HEADER, f"日出,B,{R}A", f"雷雨,A,{R}B")))
    assert (ours.search("雷雨"), sum("left that column behind" in notice for notice in summary.notices)) == ([], 2)


def test_a_segments_iri_redirects_when_it_names_it_under_another_parent(catalog, write):
    first, second = programme("甲", "标识代码：A"), programme("乙", "标识代码：B")
    catalog.load(write("a.txt", first + shot("镜") + second))
    catalog.withhold(R + "A")
    catalog.load(write("a.txt", first + second + shot("改", "00:02:00:00", "00:00:01:00", f"记录号：{R}A/shot-60000")))
    assert (iris(catalog)["改"], catalog.search("改")) == (R + "B/shot-120000", [])


def with_iris(catalog, path, out=None):
    done = cli("iris", path, "-o", out or path, "-c", catalog._folder)
    assert done.returncode == 0, done.stderr
    return out or path


@pytest.mark.parametrize("encoding", ["utf-8-sig", "gb18030", "utf-16"])
def test_a_csv_file_keeps_all_its_other_bytes(catalog, tmp_path, encoding):
    lines = [
        "规范：nlc-video",
        "题名,标识符,摘要",
        '雷雨,A,"两行\n的""摘要"""',
        "",
        "日出,B",
        "题名,标识符,摘要",
        "日出,B",
    ]
    (path := tmp_path / "a.csv").write_bytes("\r\n".join(lines).encode(encoding))
    catalog.load(path)
    graph = stored_triples(catalog)
    ends = ["", ",记录号", f",{R}A", "", f",,{R}B", ",记录号", f",,{R}B"]
    for _ in range(2):
        assert with_iris(catalog, path).read_bytes() == "\r\n".join(map(str.__add__, lines, ends)).encode(encoding)
        assert (counts(catalog.load(path)), stored_triples(catalog)) == ((0, 0, 0, 2), graph)


def test_a_new_row_gets_its_iri_in_the_same_column(ours, write):
    ours.load(path := write("a.csv", sheet("题名,记录号,标识符", f"雷雨,{R}A,A", '"原,野",,Z')))
    assert with_iris(ours, path).read_text("utf-8") == sheet("题名,记录号,标识符", f"雷雨,{R}A,A", f'"原,野",{R}Z,Z')


@pytest.mark.parametrize("namespace", ["", 'namespace = "馆:"'])
def test_a_sheet_with_ids_of_its_own_keeps_them(catalog, write, tmp_path, namespace):
    mapping = write("m.toml", f'profile = "nlc-video"\nid = "记录号"\n{namespace}\n[columns]\n"摘要" = ""')
    catalog.load(path := write("a.csv", "记录号,题名,摘要\n7,雷雨,电话\n"), mapping=mapping)
    (iri,) = iris(catalog).values()
    copy = with_iris(catalog, path, tmp_path / "b.csv")
    assert copy.read_text("utf-8") == f"记录号,题名,摘要,记录IRI\n7,雷雨,电话,{iri}\n"
    assert counts(catalog.load(copy)) == (0, 0, 0, 1)
    catalog.load(write("b.csv", f"记录号,题名,摘要,记录IRI\n8,日出,电话,{iri}\n"))
    assert (iris(catalog), column(catalog, "SELECT ?a { ?r dcterms:abstract ?a }")) == ({"日出": iri}, [])


def test_a_workbook_with_no_header_keeps_its_formulas_and_styles(catalog, write, tmp_path):
    book = openpyxl.Workbook()
    for page, row in ((book.active, ["雷雨", 1984]), (book.create_sheet("乙"), ["日出", 1985])):
        page.append(row)
        page["A1"].font = openpyxl.styles.Font(bold=True)
    book.create_sheet("#算").append(["=1+1"])
    book.save(path := tmp_path / "a.xlsx")
    mapping = write("m.toml", 'profile = "nlc-video"\nheader = false\n[columns]\nA = "题名"\nB = "发布日期"')
    catalog.load(path, mapping=mapping)
    before = iris(catalog)
    edited = with_iris(catalog, path, tmp_path / "b.xlsx")
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(edited) as new:
        differing = [name for name in old.namelist() if old.read(name) != new.read(name)]
    assert differing == ["xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml"]
    edited.replace(path)
    assert counts(catalog.load(path)) == (0, 0, 0, 2)
    book = openpyxl.load_workbook(path)
    assert ([cell.value for cell in book["乙"][1]], book["乙"]["A1"].font.bold) == (
        ["日出", 1985, before["日出"]],
        True,
    )
    book["乙"]["A1"], book["乙"]["B1"] = "原野", 1981
    book.save(path)
    catalog.load(path)
    assert iris(catalog)["原野"] == before["日出"]


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [("a.csv", "题名\n改过\n", "Load it first"), ("b.txt", "题名：家", "only into CSV, TSV and XLSX")],
)
def test_what_cannot_be_given_iris(ours, write, name, text, said):
    ours.load(write("b.txt", "题名：家"))
    path = write(name, text)
    done = cli("iris", path, "-o", path, "-c", ours._folder)
    assert (done.returncode > 0, name in done.stderr, said in done.stderr, path.read_text("utf-8")) == (
        True,
        True,
        True,
        text,
    )


def test_a_filter_and_a_table_take_in_the_column(catalog, tmp_path):
    book = openpyxl.Workbook()
    for page, title in ((book.active, "雷雨"), (book.create_sheet("乙"), "日出")):
        page.append(["题名", "规范"])
        page.append([title, "nlc-video"])
    book.active.auto_filter.ref = "A1:B2"
    book["乙"].add_table(Table(displayName="films", ref="A1:B2"))
    book.save(path := tmp_path / "a.xlsx")
    catalog.load(path)
    book = openpyxl.load_workbook(with_iris(catalog, path))
    table = book["乙"].tables["films"]
    assert [book.active.auto_filter.ref, table.ref, table.autoFilter.ref] == ["A1:C2"] * 3
    assert table.column_names == ["题名", "规范", "记录号"]


def test_it_never_writes_over_another_source(ours, write, tmp_path):
    ours.load(other := write("b.csv", sheet("题名", "家")))
    done = cli("iris", tmp_path / "a.csv", "-o", other, "-c", ours._folder)
    assert ("would be lost" in done.stderr, other.read_text("utf-8")) == (True, sheet("题名", "家"))
