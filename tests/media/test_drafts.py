import io
from fractions import Fraction

import openpyxl
import pytest
from attaching import attach, key_frames, media_findings
from footage import BLUE, GREEN, GREY, RED, SD, make, number_in
from support import PROFILES, cli

import bianmu

pytestmark = pytest.mark.slow
SHOTS = ((37, RED), (46, GREEN), (17, BLUE))
STEADY = (("b", "8M"), ("minrate", "8M"), ("maxrate", "8M"), ("bufsize", "1M"))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("media")
    wide = {"size": SD, "aspect": Fraction(16, 9), "video_options": STEADY}
    make(folder / "带.mxf", [(30, RED)], start="10:00:00:00", **wide)
    make(folder / "=1+1.mpg", [(30, GREY)], rate=Fraction(30000, 1001))
    make(folder / "dv.avi", [(25, RED)], kind="dv.avi")
    for suffix in ("ts", "avi", "wmv", "mp4", "mov", "wav", "mp3"):
        make(folder / f"{suffix}.{suffix}", [(50, RED)])
    return folder


def drafted(path, sheet=0):
    header, *body = openpyxl.load_workbook(path).worksheets[sheet].iter_rows(values_only=True)
    return [{name.rstrip("*"): cell for name, cell in zip(header, row, strict=True) if cell} for row in body]


def draft(paths, profile, target, *more):
    done = cli("draft", paths, "--profile", profile, "-o", target, *more)
    assert done.returncode == 0, done.stderr
    return {row["文件名"]: row for row in drafted(target)}


def test_each_value_is_the_files_own_in_the_profiles_terms(folder, tmp_path):
    rows = draft(folder, "gyt", tmp_path / "a.xlsx")
    assert rows["带.mxf"] == {
        "正题名": "带",
        "文件名": "带.mxf",
        "实长": "00:00:01:05",
        "入点": "10:00:00:00",
        "色彩": "彩色",
        "声道格式": "立体声",
        "画面宽高比": "16:9",
        "制式": "PAL",
        "音频数据码率": "2304",
        "音频编码格式": "PCM",
        "音频采样频率": "48KHz",
        "音频位深度": "24bit",
        "视频数据码率": "8",
        "视频编码格式": "MPEG2",
        "视频取样格式": "4:2:2",
        "文件格式": "MXF",
    }
    labels = ("实长", "制式", "色彩", "视频编码格式", "音频编码格式", "音频位深度", "声道格式", "文件格式")
    assert {name: tuple(map(row.get, labels)) for name, row in rows.items() if name != "带.mxf"} == {
        "=1+1.mpg": ("00:00:01:00", "NTSC", "黑白", "MPEG2", "MPEG 1 Layer 2", None, "立体声", "MPG"),
        "dv.avi": ("00:00:01:00", "PAL", "彩色", "DV", "PCM", "16bit", "立体声", "AVI"),
        "ts.ts": ("00:00:02:00", "PAL", "彩色", "MPEG2", "MPEG 1 Layer 2", None, "立体声", "TS"),
        "avi.avi": ("00:00:02:00", "PAL", "彩色", "MPEG4", "MPEG 1 Layer 3", None, "立体声", "AVI"),
        "wmv.wmv": ("00:00:02:00", "PAL", "彩色", "WMV", "WMA", None, "立体声", "WMV"),
        "mp4.mp4": ("00:00:02:00", "PAL", "彩色", "MPEG4", "AAC", None, "立体声", "MP4"),
        "mov.mov": ("00:00:02:00", "PAL", "彩色", "M_JPEG", "PCM", "16bit", "单声道", "MOV"),
        "wav.wav": ("00:00:02", None, None, None, "PCM", "24bit", "单声道", "WAV"),
        "mp3.mp3": ("00:00:02", None, None, None, "MPEG 1 Layer 3", None, "立体声", "MP3"),
    }
    assert (rows["wav.wav"]["音频采样频率"], rows["mp3.mp3"]["音频采样频率"]) == ("96KHz", "44.1KHz")


def test_the_national_librarys_terms(folder, tmp_path):
    row = draft(folder / "带.mxf", "nlc-video", tmp_path / "a.xlsx")["带.mxf"]
    labels = ("格式", "实长", "入点", "出点", "分辨率", "声音特征", "视频数据码率")
    assert tuple(map(row.get, labels)) == (
        "application/mxf",
        "00:00:01",
        "10:00:00",
        "10:00:01",
        "720×576",
        "有声",
        "8 Mbps",
    )


@pytest.mark.parametrize("profile", PROFILES)
def test_a_draft_loads_back_and_agrees_with_its_files(folder, catalog, tmp_path, profile):
    draft(folder, profile, tmp_path / "a.xlsx")
    assert catalog.load(tmp_path / "a.xlsx").records == {(profile, "item" if "nlc" in profile else "program"): 10}
    assert attach(catalog, folder, "--no-copies").stdout.count("by the file name in its record") == 10
    assert {finding.rule for finding in catalog.validate().findings} <= {"required", "unlisted"}


@pytest.mark.parametrize(
    ("rate", "start", "times"),
    [
        (25, "10:00:00:00", ["10:00:00:00 00:00:01:12", "10:00:01:12 00:00:01:21", "10:00:03:08 00:00:00:17"]),
        (
            Fraction(30000, 1001),
            None,
            ["00:00:00:00 00:00:01:07", "00:00:01:07 00:00:01:16", "00:00:02:23 00:00:00:17"],
        ),
        (
            Fraction(30000, 1001),
            "01:00:58;00",
            ["01:00:58;00 00:00:01;07", "01:00:59;07 00:00:01;16", "01:01:00;25 00:00:00;17"],
        ),
        (
            Fraction(24000, 1001),
            "01:00:00:00",
            ["01:00:00 00:00:01.543", "01:00:01.543 00:00:01.919", "01:00:03.462 00:00:00.709"],
        ),
        (24, None, ["00:00:00 00:00:01.542", "00:00:01.542 00:00:01.917", "00:00:03.458 00:00:00.708"]),
    ],
)
def test_shots_have_their_times_and_pictures_and_load_back(catalog, tmp_path, rate, start, times):
    film = make(tmp_path / "film.mov", SHOTS, rate=Fraction(rate), start=start)
    path = tmp_path / "a.xlsx"
    draft(film, "gyt", path, "--shots")
    assert [f"{row['入点']} {row['实长']}" for row in drafted(path, 3)] == times
    book = openpyxl.load_workbook(path)
    assert [number_in(image._data()) for image in book.worksheets[3]._images] == [18, 60, 91]
    assert [f.rule for f in bianmu.validate(path).findings].count("draft") == 3

    book = openpyxl.load_workbook(path)
    book.worksheets[0]["A2"] = "真正的题名"
    book.save(out := io.BytesIO())
    path.write_bytes(out.getvalue())
    catalog.load(path)
    attach(catalog, film, "--no-copies")
    assert key_frames(catalog) == {"真正的题名": [18, 60, 91], "镜头 1": [18], "镜头 2": [60], "镜头 3": [91]}
    assert media_findings(catalog) == []


def test_a_profile_without_shots_says_so_and_work_is_never_overwritten(folder, tmp_path):
    arguments = ("draft", folder / "mp4.mp4", "--profile", "gxgc", "-o", tmp_path / "a.xlsx", "--shots")
    assert "gxgc has no level for shots" in cli(*arguments).stderr
    again = cli(*arguments)
    assert again.returncode == 2 and "holds records" in again.stderr


def test_files_of_one_name_keep_their_folders_and_a_damaged_one_gets_a_line(folder, catalog, write, tmp_path):
    for place in (1, 2):
        write(f"media/{place}/a.mp4", (folder / "mp4.mp4").read_bytes() + bytes(place))
    write("media/b.mp4", b"\0" * 5000)
    done = cli("draft", tmp_path / "media", "--profile", "gyt", "-o", tmp_path / "a.xlsx")
    assert done.returncode == 1 and "b.mp4: it is damaged" in done.stderr
    assert [row["文件名"] for row in drafted(tmp_path / "a.xlsx")] == ["media/1/a.mp4", "media/2/a.mp4"]
    catalog.load(tmp_path / "a.xlsx")
    assert "added: 2." in attach(catalog, tmp_path / "media/1", tmp_path / "media/2").stdout
