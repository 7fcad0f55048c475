"""What `validate` says of a record and its file."""

from fractions import Fraction

import pytest
from attaching import FOUR_SECONDS, attach, media_findings, run
from footage import RED, make
from support import item, programme, shot

pytestmark = pytest.mark.slow
STEADY = (("b", "2M"), ("minrate", "2M"), ("maxrate", "2M"), ("bufsize", "500k"))
TRUE = {
    "画面宽高比": "4:3",
    "视频编码格式": "MPEG2",
    "视频取样格式": "4:2:0",
    "视频数据码率": "2",
    "声道格式": "立体声",
    "音频编码格式": "MPEG 1 Layer 2",
    "音频数据码率": "256",
    "音频采样频率": "48KHz",
}


@pytest.fixture(scope="module")
def film(tmp_path_factory):
    return make(tmp_path_factory.mktemp("film") / "甲.mpg", video_options=STEADY)


def record(**values):
    return programme("甲", *(f"{label}：{value}" for label, value in (TRUE | values).items()), duration=FOUR_SECONDS)


def said(catalog):
    return [(f.element, f.value, f.message.rpartition("; ")[2]) for f in media_findings(catalog)]


def test_each_disagreement_has_both_values_and_goes_when_the_record_is_mended(catalog, write, film):
    wrong = record(
        画面宽高比="16:9",
        视频编码格式="DV",
        视频取样格式="4:2:2",
        视频数据码率="25",
        声道格式="单声道",
        音频编码格式="MPEG 1 Layer 3",
        音频数据码率="128Kbps",
        音频采样频率="44.1KHz",
    )
    catalog.load(write("a.txt", wrong.replace("PAL", "NTSC").replace(FOUR_SECONDS, "00:00:09:00")))
    assert "their files: 10." in attach(catalog, film, "--no-copies").stderr
    assert said(catalog) == [
        ("实长", "00:00:09:00", "甲.mpg has 00:00:04"),
        ("制式", "NTSC", "甲.mpg has PAL"),
        ("画面宽高比", "16:9", "甲.mpg has 4:3"),
        ("视频编码格式", "DV", "甲.mpg has MPEG2"),
        ("视频取样格式", "4:2:2", "甲.mpg has 4:2:0"),
        ("视频数据码率", "25", "甲.mpg has 2 Mbps"),
        ("声道格式", "单声道", "甲.mpg has 立体声"),
        ("音频编码格式", "MPEG 1 Layer 3", "甲.mpg has MPEG 1 Layer 2"),
        ("音频数据码率", "128Kbps", "甲.mpg has 256 Kbps"),
        ("音频采样频率", "44.1KHz", "甲.mpg has 48KHz"),
    ]
    assert "与媒体文件不符" in run(catalog, "validate", "--lang", "zh").stdout
    catalog.load(write("a.txt", record()))
    assert said(catalog) == []


def test_other_ways_to_say_the_same_agree(catalog, write, film):
    text = record(
        视频编码格式="MPEG2_IBP", 视频数据码率="2100Kbps", 声道格式="双声道", 音频编码格式="mp2", 音频采样频率="48000"
    )
    catalog.load(write("a.txt", text.replace("PAL", "SECAM").replace(FOUR_SECONDS, "00:00:04:12")))
    attach(catalog, film, "--no-copies")
    assert said(catalog) == []


def test_figures_are_compared_as_figures(catalog, write, film):
    catalog.load(write("a.txt", record(画面宽高比="1.33:1", 音频采样频率="48.0 K", 音频编码格式="MPEG Audio")))
    attach(catalog, film, "--no-copies")
    assert said(catalog) == []
    catalog.load(write("a.txt", record(画面宽高比="1.85:1", 音频采样频率="44 K", 音频编码格式="MPEG Audio Layer 3")))
    assert len(said(catalog)) == 3


@pytest.mark.parametrize(
    ("name", "changes", "expected"),
    [
        ("甲.wav", {}, ("制式", "PAL", "甲.wav has no picture")),
        ("甲.mp4", {"audio": None}, ("声道格式", "单声道", "甲.mp4 has no sound")),
    ],
)
def test_a_stream_that_no_file_has(catalog, write, tmp_path, name, changes, expected):
    catalog.load(write("a.txt", programme("甲", "声道格式：单声道", duration=FOUR_SECONDS)))
    attach(catalog, make(tmp_path / name, **changes))
    assert said(catalog) == [expected]


def test_a_segment_past_the_end_is_reported_where_it_now_stands(catalog, write, film):
    text = record() + shot("内", "00:00:03:00", "00:00:01:00") + shot("外", "00:00:03:00", "00:00:02:00")
    catalog.load(write("a.txt", text))
    attach(catalog, film, "--no-copies")
    assert said(catalog) == [("入点", "00:00:03:00", "it is at 00:00:03–00:00:05, and 甲.mpg covers 00:00:00–00:00:04")]
    (before,) = media_findings(catalog)
    catalog.load(write("a.txt", "\n\n" + text))
    assert [(f.record, f.line) for f in media_findings(catalog)] == [("外", before.line + 2)]


def test_a_viewing_copy_beside_its_master_raises_no_alarm(catalog, write, film, tmp_path):
    catalog.load(write("a.txt", record(音频位深度="16bit")))
    attach(catalog, film, make(tmp_path / "甲.wmv"), make(tmp_path / "甲.wav"), "--no-copies")
    assert said(catalog) == [("音频位深度", "16bit", "甲.wav has 24bit")]


def test_the_national_librarys_elements(catalog, write, tmp_path):
    catalog.load(write("a.txt", item("甲", "实长：00:00:01", "分辨率：720*576", "制式：PAL", "视频编码格式：H264")))
    attach(catalog, make(tmp_path / "甲.mp4", [(24, RED)], rate=Fraction(24)))
    assert said(catalog) == [("分辨率", "720*576", "甲.mp4 has 192×144"), ("制式", "PAL", "甲.mp4 has 24 fps")]
