from bianmu.web.downloads import attachment


def test_a_name_is_given_in_ascii_and_in_full():
    headers = attachment(b"", "节目 1.csv").headers
    assert headers["content-type"] == "text/csv; charset=utf-8"
    assert headers["content-disposition"] == (
        "attachment; filename=\"_1.csv\"; filename*=UTF-8''%E8%8A%82%E7%9B%AE%201.csv"
    )
