import os

import hypothesis
import pytest
from support import EXAMPLES, SHARED

import bianmu

# Every run tries the same examples, and a busy machine fails no test.
hypothesis.settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _english():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LC_ALL", "C.UTF-8")
        patch.delenv("BIANMU_CATALOG", raising=False)
        yield


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Where everything is meant to be installed, a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("BIANMU_TEST_ALL"):
        report.outcome, report.longrepr = "failed", f"skipped, but BIANMU_TEST_ALL is set: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "standards").is_dir():
        pytest.skip("needs the standards, real samples and outside vocabularies in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def real_exports(shared):
    return sorted((shared / "samples").glob("*-xml"))


@pytest.fixture(scope="session")
def examples_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples") / "catalog"
    bianmu.Catalog(folder).load(EXAMPLES)
    return folder


@pytest.fixture(scope="session")
def examples(examples_folder):
    """The examples, loaded. Tests must not change it."""
    return bianmu.Catalog(examples_folder)


@pytest.fixture
def catalog(tmp_path):
    return bianmu.Catalog(tmp_path / "catalog")


@pytest.fixture
def write(tmp_path):
    def write(name, content, encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write
