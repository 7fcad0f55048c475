import httpx
import pytest
from support import serving


@pytest.fixture(scope="session")
def address(examples_folder):
    with serving(examples_folder) as address:
        yield address


@pytest.fixture
def client(address):
    with httpx.Client(base_url=address, headers={"Accept-Language": "en"}, timeout=60, trust_env=False) as client:
        yield client
