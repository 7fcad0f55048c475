import pytest
from web.clients import BROWSER, HERE, html_of

pytestmark = pytest.mark.slow


def texts(page, path):
    return [" ".join(element.text_content().split()) for element in page.xpath(path)]


def test_columns_parameters_and_nodes_are_named_in_the_readers_language(client):
    page = html_of(client, "query", name="collaborators", lang="zh")
    assert texts(page, "//form[@class='row']/label") == ["名称"]
    assert texts(page, "//th") == ["合作者", "合作次数", "名称页"]
    assert texts(page, "//td") == ["李俊", "4", "李俊", "李前宽", "1", "李前宽"]
    assert page.xpath("//*[@id='chart']//rect/@width") == ["100.0%", "25.0%"]


@pytest.mark.parametrize(
    ("rows", "marks"),
    [
        ('("a" 2) ("b" 1500)', ["a2", "b1,500"]),
        ("(1998 2) (2000 1)", ["1998: 2", "2000: 1"]),
        ("(1 5) (2 7)", ["15", "27"]),
        ('("a" "b")', []),
        ('("a" -1) ("b" 1)', []),
        ('("a" 1) ("b" UNDEF)', ["a1"]),
        ('("a" 2004) ("b" 2010)', []),
        ("(2 1998) (1 2000) (7 UNDEF)", ["1998: 2", "2000: 1"]),
    ],
)
def test_a_label_and_a_number_make_a_chart(client, rows, marks):
    page = html_of(client, "query", query=f"SELECT ?a ?b {{ VALUES (?a ?b) {{ {rows} }} }}")
    assert texts(page, "//*[@id='chart']//li | //*[@id='chart']//title") == marks


def test_years_alone_make_no_chart(client):
    assert not html_of(client, "query", name="version-lineage").xpath("//*[@id='chart']")


def test_a_missed_name_leads_to_the_nearest(client):
    page = html_of(client, "query", name="person-works", **{"$name": "李前寬x"})
    assert texts(page, "//p[contains(@class, 'suggestions')]/a") == ["李前宽"]


def test_a_syntax_error_is_marked_without_scripts(client):
    response = client.get("query", params={"query": "SELECT * {\n ?s <b> 导演 }"}, headers=BROWSER)
    assert response.status_code == 400
    assert " ?s &lt;b&gt; <mark>导</mark>演 }" in response.text


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("导演", "role:director"),
        ("導演", "role:director"),
        ("Director", "role:director"),
        ("正题名", "bm:properTitle"),
        ("镜头", "bm:Shot"),
        ("bm:cred", "bm:credit"),
        ("航拍", "camera-motion:aerial"),
    ],
)
def test_what_the_editor_is_offered_first(client, typed, written):
    assert client.get("query/assist", params={"complete": typed}).json()["offers"][0]["written"] == written


def test_relative_iris_and_the_catalogues_own_graph_name(client):
    query = "SELECT ?t {} {{ <resource/GX-0002> dcterms:title ?t }}".format
    for parameters in ({"query": query("")}, {"query": query(f"FROM <{HERE}>"), "default-graph-uri": HERE}):
        assert client.get("sparql", params=parameters, headers={"Accept": "text/csv"}).text == "t\r\n开国大典\r\n"
