import pytest
from support import serving
from web.clients import client_of


@pytest.fixture(scope="session")
def address(examples_folder):
    """A real server of the examples, for clients that need a socket."""
    with serving(examples_folder) as address:
        yield address


@pytest.fixture(scope="session")
def _examples_client(examples):
    with client_of(examples) as client:
        yield client


@pytest.fixture
def client(_examples_client):
    """A client of the examples' site, in this process."""
    _examples_client.cookies.clear()
    return _examples_client
