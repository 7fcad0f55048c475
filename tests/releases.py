"""Running an earlier release's own code, taken from this repository's history."""

import io
import os
import shutil
import subprocess
import tarfile

import pytest
from support import COMMAND, ROOT


def released_command(commit, folder):
    """Unpack a release into a folder, and return a function that runs its command and gives what that prints."""
    archive = shutil.which("git") and subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
    if not archive or archive.returncode:
        pytest.skip(f"needs git, and commit {commit} in the history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        tar.extractall(folder, filter="data")
    for opening in folder.glob("src/bianmu/media/decoding/opening.py"):  # av 19 no longer takes this argument
        opening.write_text(opening.read_text("utf-8").replace(', metadata_errors="replace"', ""), "utf-8")

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(folder / "src"), "PYTHONWARNINGS": "ignore"}
        done = subprocess.run([*COMMAND, *arguments], env=environment, capture_output=True, encoding="utf-8")
        assert "Traceback" not in done.stderr, done.stderr
        return done.stdout

    return run
