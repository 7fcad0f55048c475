"""Which record a file is given to."""

import os
import shutil
from fractions import Fraction

import pytest
from attaching import FOUR_SECONDS, attach, key_frames, media_findings, plays, run, sequence
from footage import BLUE, RED, make
from support import cli, item, programme, sheet, shot, stored_triples

import bianmu
from bianmu.media import captions
from bianmu.store import database, media

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    return make(tmp_path_factory.mktemp("clip") / "a.mp4", audio=None).read_bytes()


def four_seconds(title, *lines):
    return programme(title, *lines, duration=FOUR_SECONDS)


def test_by_file_name_then_identifier_or_id_then_title_in_any_case(catalog, write, clip, tmp_path):
    records = [
        four_seconds("甲", "文件名：Z:\\EXPORT\\One.MP4"),
        four_seconds("乙", "标识代码：one"),
        four_seconds("丙", "标识代码：TV-7"),
        four_seconds("tv-7"),
        four_seconds("丁", "记录号：{2DE5D559-FAA9-4C20-9AC5-EF3B809B56F2}"),
        four_seconds("Evening News"),
    ]
    catalog.load(write("a.txt", "".join(records)))
    for name in ("ONE.mp4", "tv-7.mp4", "deep/er/2de5d559faa94c209ac5ef3b809b56f2.mp4", "EVENING news.MP4"):
        write(f"media/{name}", clip)
    done = attach(catalog, tmp_path / "media")
    assert plays(catalog) == {
        "甲": ["ONE.mp4"],
        "丙": ["tv-7.mp4"],
        "丁": ["2de5d559faa94c209ac5ef3b809b56f2.mp4"],
        "Evening News": ["EVENING news.MP4"],
    }
    assert done.stdout.count("(by identifier)") == 2 and "(by title)" in done.stdout


def test_what_could_be_several_records_or_none_is_listed_and_not_placed(catalog, write, clip, tmp_path):
    records = [four_seconds("新闻", f"标识代码：N{n}") for n in (1, 2)] + [
        four_seconds(t, "标识代码：X") for t in "甲乙"
    ]
    catalog.load(write("a.txt", "".join([*records, four_seconds("X")])))
    for name in ("新闻.mp4", "X.mp4", "别的.mp4", "notes.doc"):
        write(f"media/{name}", clip)
    done = attach(catalog, tmp_path / "media", status=1)
    assert plays(catalog) == {}
    assert "新闻.mp4: it matches several records by title: 新闻 (resource/N1), 新闻 (resource/N2)" in done.stderr
    assert "X.mp4: it matches several records by identifier" in done.stderr
    assert "别的.mp4: no record has" in done.stderr and "notes.doc" in done.stderr
    assert "Not placed: 3." in done.stdout


def test_files_of_one_name_are_told_apart_by_their_folders_or_not_at_all(catalog, write, clip, tmp_path):
    records = [
        four_seconds("甲", "文件名：Z:/2012/001.mp4"),
        four_seconds("乙", "文件名：Z:/2013/001.mp4"),
        four_seconds("丙"),
    ]
    catalog.load(write("a.txt", "".join(records)))
    for place, name in enumerate(("2012/001.mp4", "2013/001.mp4", "2014/001.mp4", "2012/丙.mp4", "2013/丙.mp4")):
        write(f"media/{name}", clip + bytes(place))
    done = attach(catalog, tmp_path / "media", status=1)
    assert "2012/001.mp4 → 甲" in done.stdout and "2013/001.mp4 → 乙" in done.stdout
    assert "Not placed: 3." in done.stdout
    attach(catalog, tmp_path / "media/2012/丙.mp4")
    assert "has the same name" in attach(catalog, tmp_path / "media/2013/丙.mp4", status=1).stderr


def test_a_suggested_mapping_keeps_file_names_for_attach_and_out_of_the_graph(catalog, write, clip, tmp_path):
    path = write("a.csv", "name,clip,year\n甲,D:/in/one.mp4,1999\n乙,D:/in/two.mp4,2000")
    assert cli("mapping", path, "--profile", "nlc-video", "-o", tmp_path / "a.toml").returncode == 0
    catalog.load(path, mapping=tmp_path / "a.toml")
    attach(catalog, write("two.mp4", clip), "--public")
    assert plays(catalog) == {"乙": ["two.mp4"]}
    assert not any(".mp4" in triple for triple in stored_triples(catalog))


def test_a_file_goes_to_another_record_when_the_names_are_corrected(catalog, write, clip, tmp_path):
    def load(first, second):
        catalog.load(write("a.txt", four_seconds("甲", f"文件名：{first}") + four_seconds("乙", f"文件名：{second}")))

    load("1；2.mp4", "2.mp4")
    write("media/1；2.mp4", clip)
    write("media/2.mp4", clip + b"\0")
    write("media/2_zh.srt", "")
    assert "2_zh.srt" in attach(catalog, tmp_path / "media", "--public").stderr
    assert plays(catalog) == {"甲": ["1；2.mp4"], "乙": ["2.mp4"]}
    load("2.mp4", "1；2.mp4")
    done = attach(catalog)
    assert plays(catalog) == {"乙": ["1；2.mp4"], "甲": ["2.mp4"]}
    assert done.stdout.count("is no longer attached") == 2 and "Public: 0." in done.stdout


@pytest.mark.parametrize(("header", "cell"), [("偏移（秒）", "1"), ("偏移量(帧)", "25"), ("Offset (s)", "00:00:01:00")])
def test_an_offsets_header_may_have_a_unit_and_other_columns_are_named(catalog, write, clip, header, cell):
    catalog.load(write("a.txt", four_seconds("甲")))
    write("a.mp4", clip)
    assert "not read: 起点" in attach(catalog, write("pairs.csv", f"文件,记录,{header},起点\na.mp4,甲,{cell},3")).stderr
    assert plays(catalog) == {"甲": ["a.mp4#t=1"]}
    assert "is past its end" in attach(catalog, write("pairs.csv", "文件,记录,偏移\na.mp4,甲,4"), status=1).stderr


@pytest.mark.parametrize(
    ("record", "code"),
    [
        (programme("甲", system="NTSC").replace("入点：00:00:00:00", "入点：10:00:00:00"), "09:59:59;00"),
        (programme("甲", system="NTSC").replace("入点：00:00:00:00", "入点：10:00:00;00"), "09:59:59:00"),
        (item("甲", "入点：10:00:00", "制式：NTSC"), "09:59:59:00"),
    ],
)
def test_under_ntsc_a_files_code_is_read_as_the_records_is(catalog, write, tmp_path, record, code):
    catalog.load(write("a.txt", record))
    write("甲.srt", "1\n10:00:01,000 --> 10:00:02,000\n黄河")
    attach(catalog, make(tmp_path / "甲.mov", rate=Fraction(30000, 1001), start=code), "--no-copies")
    (played,) = plays(catalog)["甲"]
    assert float(played.partition("#t=")[2]) == pytest.approx(1, abs=0.002)
    with database.reading(catalog._folder) as db:
        (track,) = captions.decoded(media.captions(db, media.every(db)[0].token))
    assert track.cues[0].start == 2


def test_frame_numbers_too_small_for_the_time_line_count_from_the_record(catalog, write, tmp_path):
    on_tape = four_seconds("甲", "关键帧：0；10:00:03:00").replace("入点：00:00:00:00", "入点：10:00:00:00")
    shots = shot("镜", "10:00:01:00", "00:00:01:00", "关键帧：10") + shot(
        "外", "10:00:02:00", "00:00:01:00", "关键帧：10:00:03:10"
    )
    catalog.load(write("a.txt", on_tape + shots))
    attach(catalog, make(tmp_path / "甲.mov", [(125, RED)], start="09:59:59:00"), "--no-copies")
    assert key_frames(catalog) == {"甲": [25, 60, 100, 110], "镜": [60], "外": [110]}
    assert [(f.record, f.element) for f in catalog.validate().findings if f.rule == "outside-parent"] == [
        ("外", "关键帧")
    ]


def test_a_name_in_gbk_bytes_is_found_again(catalog, write, clip, tmp_path):
    catalog.load(write("a.txt", four_seconds("雷雨")))
    write("media/" + os.fsdecode("雷雨.mp4".encode("gbk")), clip)
    attach(catalog, tmp_path / "media")
    assert "Failures: 0." in attach(catalog, write("pairs.csv", "file,record\nmedia/雷雨.mp4,雷雨")).stdout
    shutil.rmtree(catalog._folder / "media")
    assert "Key frames made: 1." in attach(catalog).stdout
    assert key_frames(catalog) == {"雷雨": [50]}


def test_a_sheet_gives_pairs_addresses_and_offsets(catalog, write, tmp_path):
    first = programme("甲", "标识代码：A", duration="00:00:01:00")
    second = programme("乙", duration="00:00:02:00") + shot("乙镜", "00:00:01:00", "00:00:01:00")
    catalog.load(
        write("a.txt", first + second + four_seconds("丙", "标识代码：C") + shot("丙镜", "00:00:01:00", "00:00:02:00"))
    )
    make(tmp_path / "tapes/tape.mp4")
    lines = [
        "文件,记录,偏移",
        "tapes\\tape.mp4,a,0.4",
        "tapes/tape.mp4,乙,00:00:02:00",
        "https://example.org/影片 1.mp4,http://localhost:8000/resource/C,10",
    ]
    attach(catalog, write("pairs.csv", "\n".join(lines), "gbk"))
    address = "https://example.org/%E5%BD%B1%E7%89%87%201.mp4"
    assert plays(catalog) == {
        "甲": ["tape.mp4#t=0.4,1.4"],
        "乙": ["tape.mp4#t=2"],
        "乙镜": ["tape.mp4#t=3,4"],
        "丙": [f"{address}#t=10,14"],
        "丙镜": [f"{address}#t=11,13"],
    }
    assert key_frames(catalog) == {"甲": [22], "乙": [87], "乙镜": [87]}
    assert media_findings(catalog) == []
    assert "Left alone: 1. Not placed: 0." in attach(catalog, tmp_path / "tapes").stdout
    assert run(catalog, "remove", "https://example.org/影片 1.mp4").returncode == 0
    assert "丙" not in plays(catalog)


def test_a_programme_in_two_files(catalog, write, tmp_path):
    shots = shot("前", "00:00:01:00", "00:00:01:00") + shot("跨", "00:00:03:00", "00:00:03:00")
    catalog.load(
        write("a.txt", programme("甲", duration="00:00:08:00") + shots + shot("后", "00:00:07:00", "00:00:01:00"))
    )
    make(tmp_path / "1.mp4", [(100, RED)])
    make(tmp_path / "2.mp4", [(100, BLUE)])
    attach(catalog, write("pairs.csv", "file,record,offset\n1.mp4,甲,\n2.mp4,甲,-4"))
    assert plays(catalog) == {
        "甲": ["1.mp4", "2.mp4"],
        "前": ["1.mp4#t=1,2"],
        "跨": ["1.mp4#t=3,4", "2.mp4#t=0,2"],
        "后": ["2.mp4#t=3,4"],
    }
    assert media_findings(catalog) == []


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a.mp4,丙,", "no record has the IRI, identifier or title “丙”"),
        ("a.mp4,,", "the row names no record"),
        ("a.mp4,甲,soon", "the offset “soon”"),
        ("b.mp4,甲,", "No such file"),
        ("javascript://x/%0Aalert(1),甲,", "is not an http or https address"),
        ("https://me:secret@example.org/a.mp4,甲,", "without a password"),
    ],
)
def test_a_bad_row_is_named(catalog, write, clip, row, cause):
    catalog.load(write("a.txt", four_seconds("甲")))
    write("a.mp4", clip)
    done = attach(catalog, write("pairs.csv", f"文件,记录,偏移\n{row}"), status=1)
    assert "pairs.csv:2: " in done.stderr and cause in done.stderr
    assert plays(catalog) == {}


def test_a_tape_that_starts_at_ten(catalog, write, tmp_path):
    on_tape = four_seconds("甲").replace("入点：00:00:00:00", "入点：10:00:00:00") + shot(
        "甲镜", "10:00:01:00", "00:00:00:10"
    )
    catalog.load(write("a.txt", on_tape + four_seconds("乙") + shot("乙镜", "00:00:01:00", "00:00:00:10")))
    make(tmp_path / "media/甲.mxf", [(125, RED)], start="09:59:59:00")
    make(tmp_path / "media/乙.mxf", start="10:00:00:00")
    attach(catalog, tmp_path / "media", "--no-copies")
    assert plays(catalog) == {
        "甲": ["甲.mxf#t=1"],
        "甲镜": ["甲.mxf#t=2,2.4"],
        "乙": ["乙.mxf"],
        "乙镜": ["乙.mxf#t=1,1.4"],
    }
    assert key_frames(catalog) == {"甲": [55], "甲镜": [55], "乙": [30], "乙镜": [30]}
    assert media_findings(catalog) == []


def test_key_frames_are_those_listed_or_else_the_middle_one(catalog, write, tmp_path):
    segments = [
        sequence("有", "00:00:00:00", "00:00:01:00"),
        sequence("无", "00:00:01:00", "00:00:02:00"),
        shot("镜", "00:00:01:00", "00:00:00:01"),
    ]
    catalog.load(write("a.txt", four_seconds("甲", "关键帧：0；24；00:00:03:20") + "".join(segments)))
    attach(catalog, make(tmp_path / "甲.mpg"), "--no-copies")
    assert key_frames(catalog) == {"甲": [0, 24, 50, 95], "有": [0, 24], "无": [50], "镜": [25]}


def test_a_segment_in_another_file_lies_in_its_items_media(catalog, write, clip):
    catalog.load(write("a.txt", item("甲", "标识符：A", "实长：00:00:04")))
    attach(catalog, write("A.mp4", clip))
    summary = catalog.load(write("b.csv", sheet("层次,题名,入点,实长,包含于", "分析,乙,00:00:02,00:00:01,A")))
    assert "Run: bianmu attach" in summary.notices[0]
    attach(catalog)
    assert plays(catalog) == {"甲": ["A.mp4"], "乙": ["A.mp4#t=2,3"]}
    assert key_frames(catalog) == {"甲": [62], "乙": [62]}


ENVELOPE = "<Clip><Program><Title><ProperTitle>{}</ProperTitle></Title></Program>{}</Clip>"


def test_an_envelope_gives_its_files_to_its_one_programme(catalog, write, clip, tmp_path):
    first = ENVELOPE.format(
        "甲", "<KeyFrames><KeyFrame><Trimin>7</Trimin><FileName>7.jpg</FileName></KeyFrame></KeyFrames>"
    )
    second = ENVELOPE.format("乙", '<Files><File filename="b.mp4"/></Files>')
    path = write("a.xml", f"<All><FileName>c.mp4</FileName>{first}{second}</All>")
    catalog.load(path)
    for name in ("甲.mp4", "b.mp4", "c.mp4"):
        write(f"media/{name}", clip)
    assert "c.mp4: no record has" in attach(catalog, tmp_path / "media", status=1).stderr
    assert key_frames(catalog) == {"甲": [7], "乙": [50]}
    assert [f.value for f in bianmu.validate(path).findings if f.rule == "skipped"] == ["KeyFrame, 文件名"]


def test_the_real_exports_own_file_names_and_key_frames(catalog, real_exports, tmp_path):
    catalog.load(real_exports)
    name = "AE-MILAN_GUCCI_米兰时装展_米兰时装展上古驰展示其最新时装"
    small = {"size": (128, 96), "audio": None}
    make(tmp_path / f"media/MAM_HIGH/{name.lower()}.avi", [(2430, RED)], **small)
    make(tmp_path / f"media/MAM_HIGH/{name}.WAV", [(25, RED)])
    make(tmp_path / "media/恶作剧2吻08.mpg", [(2410, RED)], **small)
    make(tmp_path / "media/9980280D21364A43862F6B3890947742.wmv", [(800, RED)], **small)
    done = attach(catalog, tmp_path / "media", "--no-copies")
    assert done.stdout.count("by the file name in its record") == 3
    found = {title[:4]: frames for title, frames in key_frames(catalog).items()}
    assert found["恶作剧2"] == [2316, 2406]
    assert found["全民亚运"] == [445, 775]
    assert [0, 331, 2424] in found.values()
    assert [f.value for f in media_findings(catalog) if f.element == "关键帧"] == ["2595"]
