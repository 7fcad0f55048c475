"""The manual's commands and snippets run, and what it lists is complete."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest
from support import EXAMPLES, ROOT, cli

from bianmu.cli.app import build_app
from bianmu.formats.tabular import mapping
from bianmu.model import dctap
from bianmu.model.element_rules import RULE_FIELDS
from bianmu.model.kinds import KINDS
from bianmu.model.rules import RULES
from bianmu.store.settings import Settings
from tools import media_example

PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("CONTRIBUTING.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(r"^```(\w+)(?: (\w+)(?:=(\S+))?)?\n(.*?)^```", re.MULTILINE | re.DOTALL)


def run(line, folder, status):
    program, *arguments = shlex.split(line, comments=True)
    if program != "bianmu":  # installing, which the checks of the package cover
        return ""
    if {"serve", "push", "--endpoint", "--scheduler"} & set(arguments):  # these have tests with real peers
        build_app("en").commands[arguments[0]].make_context("bianmu", arguments[1:])
        return ""
    done = cli(*arguments, cwd=folder)
    assert done.returncode == status, line + done.stderr
    return done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_fenced_block_escapes_notice(page):
    """A block that the pattern missed would never be run, and so could never fail."""
    text = page.read_text("utf-8")
    assert len(re.findall(r"^\s*```\w", text, re.MULTILINE)) == len(BLOCK.findall(text))


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_snippets_run_and_print_what_it_shows(page, tmp_path, write):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    if "film/" in page.read_text("utf-8"):
        media_example.main(tmp_path / "film")
    printed = ""
    for language, key, value, body in BLOCK.findall(page.read_text("utf-8")):
        if key == "file":
            write(value, body)
        elif key == "output":
            assert [line for line in body.splitlines() if line.rstrip("…") not in printed] == [], printed
        elif language == "sh":
            printed = "".join(run(line, tmp_path, int(value or 0)) for line in body.splitlines())
        elif language == "python":
            printed = subprocess.check_output([sys.executable, "-Xutf8", "-c", body], cwd=tmp_path, encoding="utf-8")


def test_links_lead_somewhere():
    for page in [*PAGES, *ROOT.glob("docs/reference/*.md")]:
        for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / (path or page.name)
            assert target.exists(), (page.name, path)
            if anchor:
                assert f"# {anchor.replace('-', ' ')}\n" in target.read_text("utf-8").lower(), (page.name, anchor)


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("publishing", vars(Settings())),
        ("validation", [f"{rule.severity} | `{name}" for name, rule in RULES.items()]),
        ("sheets", [*mapping._TOP, *mapping._COLUMN]),
        ("profiles", [*KINDS, *RULE_FIELDS, *dctap.COLUMNS]),
    ],
)
def test_lists_are_complete(page, names):
    assert names
    text = (ROOT / "docs" / f"{page}.md").read_text("utf-8")
    assert [name for name in names if not re.search(rf"[`\[ ]{re.escape(name)}[`=\]]", text)] == []
