import gc
import os
import re

import hypothesis
import pytest
from support import EXAMPLES, ROOT, SHARED
from web.clients import client_of

import bianmu
from bianmu.formats import sources
from bianmu.media import workers
from bianmu.values import reading

# Every run tries the same examples, and a busy machine fails no test.
hypothesis.settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
hypothesis.settings.load_profile("seeded")


def _modules(folder, on_path):
    """The names of the modules in a folder, as they are imported from another that is on the path."""
    names = []
    for path in sorted(folder.rglob("*.py")):
        name = ".".join(path.relative_to(on_path).with_suffix("").parts)
        names.append(name.removesuffix(".__init__"))
    return names


def pytest_configure(config):
    """Test support is imported by its bare name, which the filter in pyproject.toml does not cover."""
    names = "|".join(map(re.escape, _modules(ROOT / "tests", ROOT / "tests")))
    config.addinivalue_line("filterwarnings", f"error::DeprecationWarning:({names})$")


def pytest_collection_modifyitems(items):
    """The two longest files start first, or one worker would still be on them while the other has nothing to do."""
    items.sort(key=lambda item: item.path.name not in ("test_copies.py", "test_life.py"))


def pytest_collection_finish():
    """All that has been imported stays for good, so the collector need not look through it again and again."""
    gc.freeze()


@pytest.fixture(autouse=True, scope="session")
def _deprecations_are_errors_in_other_processes():
    # PYTHONWARNINGS takes no pattern, so every module is named.
    names = ["__main__", *_modules(ROOT / "src", ROOT / "src")]
    names += _modules(ROOT / "benchmarks", ROOT) + _modules(ROOT / "tools", ROOT)
    filters = ["ignore::DeprecationWarning", *(f"error::DeprecationWarning:{name}" for name in names)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONWARNINGS", ",".join(filters))
        yield


@pytest.fixture(autouse=True, scope="session")
def _english():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LC_ALL", "C.UTF-8")
        patch.delenv("BIANMU_CATALOG", raising=False)
        yield


@pytest.fixture(autouse=True)
def faults_in_readers():
    """A user gets these as an `InputError` or a finding, which a test might accept. Undo it to see that."""

    def let_through(name, error):
        raise error

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sources, "unforeseen", let_through)
        patch.setattr(reading, "text_with_fault", let_through)
        yield patch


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


@pytest.fixture(scope="session")
def examples_client(examples):
    with client_of(examples, with_workers=True) as client:
        yield client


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


@pytest.fixture
def inline_media(monkeypatch):
    """Media jobs run in this process, which saves starting others."""

    def run(_, tasks):
        return [(task.tag, workers._outcome(task.function, task.arguments)) for task in tasks]

    monkeypatch.setattr(workers.Workers, "run", run)
