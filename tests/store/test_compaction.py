import pytest

from benchmarks.generate import write_folder
from bianmu.store import compaction
from bianmu.store.snapshot import snapshot


@pytest.mark.parametrize(
    ("files", "changed_mb", "is_due"),
    [
        ([60] * 10, 1, False),
        ([60] * 10, 31, True),  # over a twentieth of 600 MB
        ([60] * 10 + [0] * 24, 1, False),  # 11 + 9 for its size, 12 spare, and 2 more for its size
        ([60] * 10 + [0] * 25, 1, True),
        ([0] * 4, 1, False),
    ],
)
def test_when_it_is_due(tmp_path, files, changed_mb, is_due):
    for number, megabytes in enumerate(files):
        with (tmp_path / f"{number}.sst").open("wb") as file:
            file.truncate(megabytes * 1_000_000)
    assert compaction.is_due(tmp_path, changed_mb * 1_000_000) is is_due


@pytest.mark.slow
def test_a_large_write_leaves_one_file_for_each_index(catalog, tmp_path):
    write_folder(tmp_path / "files", 2000)
    catalog.load(tmp_path / "files")
    with snapshot(catalog._folder) as now:
        # The strings, the settings, and three orders of the default graph's triples.
        assert len(list((catalog._folder / now.version).glob("*.sst"))) == 5
