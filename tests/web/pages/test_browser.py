import sys
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect
from support import programme

import bianmu

pytestmark = pytest.mark.long


@pytest.fixture
def page(browser, address):
    """A Chinese reader's page. It must ask nothing of another host, and break no content security policy."""
    context = browser.new_context(base_url=address, locale="zh-CN")
    page = context.new_page()
    requested = []
    logged = []
    page.on("request", lambda request: requested.append(request.url))
    page.on("console", lambda message: logged.append(message.text))
    yield page
    context.close()
    assert [url for url in requested if not url.startswith(address)] == []
    assert [text for text in logged if "Content Security" in text] == []


def test_search_by_keyboard_open_a_record_and_click_its_timeline(page):
    page.goto("/")
    page.locator("main input[name=q]").focus()
    page.keyboard.type("梨園")
    page.keyboard.press("Enter")
    expect(page.locator("mark").first).to_have_text("梨园")
    page.get_by_role("link", name="梨园千秋留芬芳").first.click()
    expect(page.locator(".card")).to_contain_text("尚长荣")
    page.locator(".timeline a", has_text="金殿装疯").click()
    expect(page.locator("h1")).to_have_text("金殿装疯")
    page.get_by_role("link", name="English").click()
    expect(page.locator("nav").first).to_contain_text("Search")


def test_run_an_example_query_with_another_parameter(page):
    page.goto("/query")
    page.locator(".questions a[href$='name=collaborators']").click()
    expect(page.locator("#results td").first).to_have_text("李俊")
    page.locator("input[name='$name']").fill("李前宽")
    page.keyboard.press("Enter")
    expect(page.locator("#results")).to_contain_text("古月")


def test_check_an_upload_and_download_its_workbook(page, write, tmp_path):
    page.goto("/check")
    page.locator("input[name=file]").set_input_files(write("节目.txt", programme("甲", duration="00:30:00:25"), "gbk"))
    page.get_by_role("button", name="检查").click()
    expect(page.locator("#outcome")).to_contain_text("1 条记录，错误 1 处")
    with page.expect_download() as download:
        page.get_by_role("button", name="下载标注后的工作簿").click()
    assert download.value.suggested_filename == "节目-checked.xlsx"
    download.value.save_as(tmp_path / "a.xlsx")
    assert "00:30:00:25" in str([list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "a.xlsx")])


def test_a_sheet_with_its_own_columns_gets_a_working_mapping_with_no_typing(page, write, tmp_path):
    sheet = write("片单.csv", "片名,掌镜,上映,票价\n江河,张三 / 李四,1963/5/1,40\n山川,王五,1964/6/1,50\n", "gbk")
    page.goto("/check")
    page.locator("input[name=file]").set_input_files(sheet)
    page.get_by_role("button", name="检查").click()
    expect(page.get_by_role("row", name="掌镜")).to_contain_text("张三 / 李四")
    expect(page.get_by_label("片名")).to_have_value("题名")
    page.get_by_label("掌镜").select_option(label="摄影")
    page.get_by_role("button", name="重新预览").click()
    expect(page.locator(".preview").first).to_contain_text("李四（摄影）")
    expect(page.locator("#outcome")).to_contain_text("2 条记录，错误 0 处")
    with page.expect_download() as download:
        page.get_by_role("button", name="下载映射文件").click()
    download.value.save_as(tmp_path / download.value.suggested_filename)
    assert bianmu.read(sheet, mapping=tmp_path / "片单.toml")[0].values == {
        "题名": ["江河"],
        "创建者": [{"创建者": name, "责任方式": ["摄影"]} for name in ("张三", "李四")],
        "发布日期": ["1963-05-01"],
    }
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.locator("html").evaluate("html => html.scrollWidth") <= 360


def test_no_kind_of_page_is_wider_than_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    paths = "search?q=京剧 resource/GX-0001 vocab vocab/role ontology profile/gyt crosswalk/gyt/gxgc query check none"
    paths += " query?name=holdings query?name=by-year search?decade=2000&from=2001"
    for path in ["", *paths.split()]:
        page.goto("/" + path)
        assert page.locator("html").evaluate("html => html.scrollWidth") <= 360, path


def complete(page, typed, written):
    page.keyboard.type(typed)
    page.get_by_role("option").filter(has=page.get_by_text(written, exact=True)).first.click()
    page.keyboard.type(" ")


def test_a_query_is_written_by_completion_alone_and_charted(page):
    page.goto("/query")
    page.locator("textarea").fill("")
    steps = [
        ("sel", "SELECT"),
        ("?name (cou", "COUNT"),
        ("(*) AS ?works) whe", "WHERE"),
        ("{ ?credit 责任方式", "bm:role"),
        ("导演", "role:director"),
        ("; agent", "bm:agent"),
        ("?n", "?name"),
        ("} gro", "GROUP BY"),
        ("?n", "?name"),
        ("ord", "ORDER BY"),
        ("?w", "?works"),
    ]
    for typed, written in steps:
        complete(page, typed, written)
    expect(page.locator(".sparql-keyword").first).to_have_text("PREFIX")
    page.keyboard.press("Control+Enter")
    expect(page.locator("#chart")).to_contain_text("李前宽")
    expect(page.locator("#chart li")).to_have_count(4)  # the fifth director is a 总导演


def test_an_offer_is_taken_by_keyboard_and_an_error_is_marked_as_it_is_typed(page):
    page.goto("/query")
    page.locator("textarea").fill("")
    page.keyboard.type("ASK { ?r 正题名")
    expect(page.get_by_role("option").first).to_contain_text("bm:properTitle")
    page.keyboard.press("Enter")
    page.keyboard.type(' "𠀀" ?oops }')
    expect(page.locator(".fault")).to_have_text("?oops")
    expect(page.get_by_role("status")).to_contain_text("此处不能写")


@pytest.mark.parametrize("line", ['?year ?p "导演"@zh', "} GROUP BY", "?year ?p ?y", "?s bm:cred"])
def test_enter_after_what_may_be_whole_starts_a_new_line(page, line):
    page.goto("/query")
    page.locator("textarea").fill("")
    with page.expect_response(lambda response: "check=" in response.url):  # by then any offers have come
        page.keyboard.type(line)
    page.keyboard.press("Enter")
    expect(page.locator("textarea")).to_have_value(line + "\n")


def test_the_query_page_works_with_scripts_off(browser, address):
    with browser.new_context(base_url=address, java_script_enabled=False) as context:
        page = context.new_page()
        page.goto("/query")
        page.locator("textarea").fill("SELECT ?t (COUNT(*) AS ?n) { ?r dcterms:title ?t } GROUP BY ?t")
        page.locator("details button").click()
        expect(page.locator("#chart")).to_be_visible()


def test_stock_yasgui_on_another_origin_queries_the_endpoint(browser, address, tmp_path):
    build = Path(sys.prefix) / "yasgui" / "node_modules" / "@zazuko" / "yasgui" / "build"
    if not build.is_dir():
        pytest.skip("needs YASGUI: make yasgui")
    (tmp_path / "client.html").write_text("<!DOCTYPE html><meta charset=utf-8><div id=client></div>", "utf-8")
    with browser.new_context() as context:
        page = context.new_page()
        page.route(lambda url: not url.startswith((address, "file:")), lambda route: route.abort())  # its completers
        page.goto((tmp_path / "client.html").as_uri())
        page.add_style_tag(path=build / "yasgui.min.css")
        page.add_script_tag(path=build / "yasgui.min.js")
        start = "endpoint => { window.yasgui = new Yasgui(client, { requestConfig: { endpoint } }) }"
        page.evaluate(start, address + "sparql")
        answers = {
            "SELECT ?t { <resource/GX-0002> dcterms:title ?t }": "开国大典",
            "CONSTRUCT WHERE { <resource/GX-0001> dcterms:title ?t }": "红楼梦",
            "SELECT * { ?s }": "syntax error at line 1",
        }
        for query, shown in answers.items():
            page.evaluate("query => { yasgui.getTab().setQuery(query) }", query)
            page.locator(".yasqe_queryButton").click()
            expect(page.locator(".yasr")).to_contain_text(shown)
