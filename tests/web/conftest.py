import shutil

import pytest
from support import serving

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="session")
def address(examples_folder):
    """A real server of the examples, for clients that need a socket."""
    with serving(examples_folder) as address:
        yield address


@pytest.fixture
def client(examples_client):
    """A client of the examples' site, in this process."""
    examples_client.cookies.clear()
    return examples_client


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)
