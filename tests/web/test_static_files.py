import mimetypes

from support import ROOT


def test_every_static_file_has_its_own_type_whatever_the_system_says(client, monkeypatch):
    mimetypes.init()
    types = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
    for suffix in types:
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type("a.js")[0] == "text/plain"
    for path in (ROOT / "src" / "bianmu" / "web" / "static").iterdir():
        assert client.get(f"static/{path.name}").headers["content-type"].startswith(types[path.suffix])
