import pytest
from support import programme, shot
from web.clients import client_of, html_of


@pytest.mark.parametrize(
    ("profile", "said"),
    [("schema", 'schema.org/name> "红楼梦"'), ("ebucoreplus", "ebucoreplus#"), ("nlc-video", "nlc-video")],
)
def test_a_record_in_another_profile(client, profile, said):
    assert said in client.get("resource/GX-0001.nt", params={"_profile": profile}).text
    assert said not in client.get("resource/GX-0001.nt").text


def test_segments_are_drawn_to_scale_and_listed_in_time_order(catalog, write):
    late = shot("后", "00:15:00:00", "00:03:00:00")
    early = shot("先", "00:03:00:00", "00:00:01:00")
    catalog.load(write("a.txt", programme("甲", "标识代码：A", duration="00:30:00:00") + late + early))
    with client_of(catalog) as client:
        page = html_of(client, "resource/A")
    bars = {(bar.get("x"), bar.get("width")) for bar in page.xpath("//*[@class='timeline']/a/svg")}
    assert bars == {("0.0%", "100.0%"), ("50.0%", "10.0%"), ("10.0%", "0.8%")}  # the last is widened, to be clicked
    assert page.xpath("//*[@class='parts']//a/text()") == ["先", "后"]
