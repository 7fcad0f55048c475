"""Using something deprecated fails a test if our code does it, and is ignored if a library does."""

import subprocess
import sys
import warnings

import pytest

OURS = ["bianmu", "bianmu.model.text", "benchmarks.run", "tools.generate"]
THEIRS = ["rdflib.graph", "bianmu_plugin", "testscenarios", "toolz"]


def warning_from(module):
    """A line of Python that warns as if it stood in that module."""
    return f"""exec("import warnings; warnings.warn('too old', DeprecationWarning)", {{"__name__": "{module}"}})"""


def in_another_process(line):
    return subprocess.run([sys.executable, "-c", line], capture_output=True, encoding="utf-8")


def test_in_a_test_it_is_an_error():
    with pytest.raises(DeprecationWarning):
        warnings.warn("too old", DeprecationWarning, stacklevel=1)


@pytest.mark.parametrize("module", [*OURS, "support", "making"])
def test_in_our_code_it_is_an_error(module):
    with pytest.raises(DeprecationWarning):
        exec(warning_from(module))


@pytest.mark.parametrize("module", THEIRS)
def test_in_a_library_it_is_ignored(module):
    with warnings.catch_warnings(record=True) as shown:
        exec(warning_from(module))
    assert shown == []


@pytest.mark.slow
@pytest.mark.parametrize("module", [*OURS, "__main__"])
def test_in_our_code_it_ends_a_process_that_a_test_starts(module):
    done = in_another_process(warning_from(module))
    assert done.returncode == 1
    assert "DeprecationWarning: too old" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("module", THEIRS)
def test_in_a_library_it_leaves_such_a_process_alone(module):
    done = in_another_process(warning_from(module))
    assert (done.returncode, done.stderr) == (0, "")
