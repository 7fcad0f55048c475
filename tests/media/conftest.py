import pytest


@pytest.fixture(autouse=True)
def _inline_unless_the_processes_are_the_point(request):
    if not request.node.path.name.endswith("workers.py"):
        request.getfixturevalue("inline_media")
