import shutil

import httpx
import pytest
from support import item, serving

from bianmu.web.temporary import LatestFile


def test_a_file_is_made_once_and_its_readers_outlast_the_next():
    content = bytes(range(251)) * 4000
    latest = LatestFile()
    file = latest.get("first", lambda out: out.write(content))
    assert latest.get("first", lambda out: out.write(b"again")) is file
    one = file.chunks(range(len(content)))
    other = file.chunks(range(7, 600_000))
    begun = next(one)
    del file
    assert latest.get("second", lambda out: out.write(b"new")).size == 3
    assert b"".join(other) == content[7:600_000]
    assert begun + b"".join(one) == content


def test_a_file_that_could_not_be_finished_is_not_kept():
    def fail(out):
        out.write(b"half")
        raise OSError("no space left")

    latest = LatestFile()
    with pytest.raises(OSError, match="no space"):
        latest.get("key", fail)
    assert latest.get("key", lambda out: out.write(b"whole")).size == 5


@pytest.mark.long
def test_a_large_upload_is_checked_after_the_temporary_folder_has_gone(catalog, write, tmp_path, monkeypatch):
    catalog.load(write("a.txt", item("甲")))
    folder = tmp_path / "temporary"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    large = "".join(item(f"片{number}", "内容描述：" + "a" * 10_000) for number in range(210)).encode()
    with serving(catalog._folder) as address, httpx.Client(base_url=address, timeout=60, trust_env=False) as client:
        assert client.post("check", files={"file": ("a.txt", large)}).status_code == 200
        shutil.rmtree(folder)
        assert client.post("check", files={"file": ("a.txt", large)}).status_code == 200
        assert client.get("dump.nt.gz").status_code == 200
