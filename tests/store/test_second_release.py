"""A catalogue that release 4d1e28c made with its own code: edited, reviewed, with media, and partly withheld."""

import json
import shutil
from typing import NamedTuple

import pytest
from attaching import FOUR_SECONDS, key_frames
from footage import make
from releases import released_command
from reviewing import credit, fill
from support import EXAMPLES, cli, column, iris, item, programme, shot, stored_triples
from web.clients import client_of

import bianmu

pytestmark = pytest.mark.long
MAPPING = 'profile = "nlc-video"\n[columns]\nname = "题名"\nyear = "出版日期"\nplot = "摘要"\nphone = ""\n'
ROWS = [
    "雷雨,1984,周鲁两家三十年的恩怨,13800000001",
    "家,1956,高家三兄弟的故事,13800000002",
    "密档,1990,不宜公开的内容,0",
]


class Made(NamedTuple):
    root: object
    public: list
    everything: list
    findings: str
    history: str


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    release = released_command("4d1e28c", tmp_path_factory.mktemp("release"))
    root = tmp_path_factory.mktemp("made")
    where = ("-c", root / "catalog")

    def write(name, text):
        (root / name).write_text(text, "utf-8")
        return root / name

    def exported(*options):
        return sorted(line.removesuffix(" .") for line in release("export", *options, *where).splitlines())

    tape = programme("磁带", "标识代码：T", duration=FOUR_SECONDS) + shot("镜", "00:00:01:00", "00:00:01:00")
    texts = write("a.txt", tape + item("日出", "标识符：N1", credit("曹禺"), "出版日期：2001-34"))
    sheet = write("films.csv", "\n".join(["name,year,plot,phone", *ROWS, "删去,1970,后来删去的一行,0"]))
    release("load", EXAMPLES, texts, "--holder", "某馆", *where)
    release("load", sheet, "--mapping", write("films.toml", MAPPING), *where)
    write("T.srt", "1\n00:00:01,200 --> 00:00:02,000\n黄河之水\n")
    release("attach", make(root / "T.mp4"), "--public", *where)
    release("review", "-o", root / "review.xlsx", *where)
    release("load", fill(root / "review.xlsx", "authorities", "曹禺", {"Variants": "万家宝"}), *where)
    (secret,) = [line.split()[0].strip("<>") for line in exported() if 'properTitle> "密档"' in line]
    release("withhold", secret, *where)
    release("load", write("films.csv", "\n".join(["name,year,plot,phone", *ROWS])), *where)
    findings = release("validate", "--format", "json", *where)
    return Made(root, exported(), exported("--internal"), findings, release("history", *where))


@pytest.fixture
def opened(made, tmp_path):
    return bianmu.Catalog(shutil.copytree(made.root / "catalog", tmp_path / "catalog"))


def test_it_is_read_as_it_is(made, opened):
    assert (stored_triples(opened, internal=False), stored_triples(opened)) == (made.public, made.everything)
    assert json.loads(cli("validate", "--format", "json", "-c", opened._folder).stdout) == json.loads(made.findings)
    assert cli("history", "-c", opened._folder).stdout == made.history
    assert [write["action"] for write in opened.history()] == "load load attach load withhold load".split()
    assert [hit.title for hit in opened.search("黄河之水")] == ["磁带"]
    with client_of(opened) as client:
        assert [client.get(f"resource/{slug}").status_code for slug in ("T", "N1", "GX-0001")] == [200] * 3


def test_a_write_keeps_all_but_what_has_been_corrected(made, opened):
    before = iris(opened)
    summary = opened.load([EXAMPLES, made.root / "a.txt", made.root / "films.csv"])
    assert (summary.added, summary.changed, summary.removed, summary.withheld) == (0, 1, 0, 1)
    assert iris(opened) == before
    lost = set(made.everything) - set(stored_triples(opened))
    assert lost and all("/resource/N1" in triple for triple in lost)  # 2001-34 was taken for 2001/2034
    assert column(opened, "SELECT ?d { <resource/N1> dcterms:issued ?d }") == ["2001-34"]
    public = " ".join(stored_triples(opened, internal=False))
    assert "万家宝" in public and "不宜公开" not in public and "13800000001" not in public
    assert key_frames(opened)["镜"] == [37]


def test_what_it_withheld_stays_so_through_an_edit(made, opened, tmp_path):
    rewritten = [*ROWS[:2], "另起的名,1991,重写过的内容,0"]
    (tmp_path / "films.csv").write_text("\n".join(["name,year,plot,phone", *rewritten]), "utf-8")
    assert opened.load(tmp_path / "films.csv").added == 1
    assert opened.search("重写过") == []


def test_its_last_write_can_be_taken_back_and_its_withholding_lifted(opened):
    assert "删去" not in iris(opened)
    opened.undo()
    assert "删去" in iris(opened)
    opened.withhold(iris(opened)["密档"], lift=True)
    assert [hit.title for hit in opened.search("不宜公开")] == ["密档"]
