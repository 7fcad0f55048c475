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
