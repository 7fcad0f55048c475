import base64

import lxml.html
import pytest
from support import programme

CARRIED = {"name": "节目.txt", "file": base64.b64encode(programme("甲").encode()).decode()}


def test_a_conversion_needs_a_format_from_the_list(client):
    response = client.post("check", data=CARRIED | {"action": "convert", "to": "gyt", "format": "ttl"})
    assert response.status_code == 400
    assert "from the lists" in response.text


@pytest.mark.slow
def test_the_results_page_carries_the_file_to_its_conversion(client):
    results = client.post("check", files={"file": ("节目.txt", programme("甲").encode())})
    page = lxml.html.fromstring(results.text)
    assert page.xpath("string(//*[@id='outcome'])") == "节目.txt. Records: 1. Errors: 0. Warnings: 0."
    carried = {field.name: field.value for field in page.xpath("//input[@type='hidden']")}
    converted = client.post("check", data=carried | {"action": "convert", "to": "nlc-video", "format": "text"})
    assert converted.headers["content-disposition"].endswith("-nlc-video.txt")
    assert "题名：甲" in converted.text


OWN_COLUMNS = "片名,<b>掌镜</b>\n<i>江河</i>,张三\n山川,李四\n".encode()


def form_of(response):
    page = lxml.html.fromstring(response.text)
    assert page.xpath("//main//b | //main//i") == []
    (form,) = page.xpath("//form[.//select[@name='column']]")
    fields = {field.name: field.value for field in form.xpath(".//input | .//select[@name='profile']")}
    return fields | {"column": [select.value or "" for select in form.xpath(".//select[@name='column']")]}


@pytest.mark.slow
def test_another_profile_gets_a_suggestion_of_its_own(client):
    fields = form_of(client.post("check", files={"file": ("a.csv", OWN_COLUMNS)}))
    assert fields["column"] == ["题名", "其他责任者"]
    again = client.post("check", data=fields | {"profile": "gyt", "action": "match"})
    assert (again.status_code, form_of(again)["column"]) == (200, ["正题名", "其他责任者名称"])


@pytest.mark.slow
def test_the_form_stays_when_every_column_is_left_out(client):
    fields = form_of(client.post("check", files={"file": ("a.csv", OWN_COLUMNS)}))
    response = client.post("check", data=fields | {"column": ["", ""], "action": "match"})
    assert "no catalogue records" in response.text and form_of(response)["column"] == ["", ""]


@pytest.mark.slow
def test_a_table_that_is_only_partly_understood_is_checked_as_it_is_and_offered_the_form(client):
    response = client.post("check", files={"file": ("a.csv", "题名,实长,导演\n江河,00:10:00,张三\n".encode())})
    assert "导演 is not in the profile" in response.text
    assert form_of(response)["column"] == ["题名", "实长", "创建者|导演"]
