from support import cli, item


def test_a_template_never_replaces_records(write, tmp_path):
    path = tmp_path / "a.xlsx"
    assert [cli("template", "nlc-video", "-o", path).returncode for _ in range(2)] == [0, 0]
    cli("convert", write("a.txt", item("甲")), "--to", "nlc-video", "-o", path)
    filled = path.read_bytes()
    assert cli("template", "nlc-video", "-o", path).returncode == 2 and path.read_bytes() == filled
