import subprocess
import sys

import pytest


@pytest.mark.long
def test_schemathesis_finds_no_server_error(address, tmp_path):
    checks = "not_a_server_error,response_schema_conformance"
    command = [sys.executable, "-m", "schemathesis.cli", "run", address + "openapi.json", "--url", address]
    options = ["--checks", checks, "--max-examples", "40", "--seed", "1", "--no-color"]
    done = subprocess.run([*command, *options], cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0 and "Tested: 4" in done.stdout, done.stdout + done.stderr
