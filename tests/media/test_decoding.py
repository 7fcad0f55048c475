"""The decoders, on files whose every frame is known."""

import io
from fractions import Fraction

import av
import pytest
from footage import BLUE, GREEN, GREY, RECIPES, RED, SD, WHITE, colour_in, frames_of, make, number_in
from PIL import Image

from bianmu.media import clock
from bianmu.media.decoding.content import has_colour, shot_starts
from bianmu.media.decoding.copies import write_copy
from bianmu.media.decoding.frames import jpegs
from bianmu.media.decoding.probe import probe
from bianmu.model.errors import InputError

pytestmark = pytest.mark.slow
VIDEO = [kind for kind, recipe in RECIPES.items() if recipe.video]
SHOTS = ((37, RED), (46, GREEN), (17, BLUE))


@pytest.fixture(scope="module", params=VIDEO)
def video(request, tmp_path_factory):
    return make(tmp_path_factory.mktemp("video") / f"a.{request.param}", SHOTS, kind=request.param)


def test_every_frame_asked_for_is_the_exact_one(video):
    facts = probe(video)
    assert (facts.picture.frames, facts.seconds, facts.is_cut_short) == (100, 4, False)
    # Alone, each needs a seek. Together, they are reached by decoding on.
    for numbers in ([0], [1], [14], [29], [36], [37], [61], [82], [83], [98], [99], [0, 1, 2, 40, 44, 97, 99]):
        found = dict(jpegs(video, facts, numbers, 480))
        assert [number_in(jpeg) for jpeg in found.values()] == numbers
        assert [colour_in(jpeg) for jpeg in found.values()] == [
            RED if n < 37 else GREEN if n < 83 else BLUE for n in numbers
        ]


@pytest.mark.parametrize("kind", ["mpg", "ts"])
def test_wherever_a_seek_lands_in_mpeg_the_frame_is_exact(tmp_path, kind):
    path = make(tmp_path / f"a.{kind}", SHOTS)
    facts = probe(path)
    assert [number_in(jpeg) for n in range(100) for _, jpeg in jpegs(path, facts, [n], 480)] == list(range(100))


def test_cuts_are_found_to_the_frame(video):
    assert shot_starts(video, probe(video)) == [0, 37, 83]


def test_a_viewing_copy_has_each_frame_at_its_time(video, tmp_path):
    facts = probe(video)
    write_copy(video, facts, tmp_path / "copy.mp4")
    assert frames_of((tmp_path / "copy.mp4").read_bytes()) == [(round(n * 0.04, 3), n) for n in range(100)]
    copy = probe(tmp_path / "copy.mp4")
    assert copy.is_playable and bool(copy.sound) == bool(facts.sound)
    with av.open(str(tmp_path / "copy.mp4")) as container:
        assert container.duration / av.time_base == pytest.approx(4, abs=0.1)


def test_a_stream_that_begins_in_mid_group_counts_from_its_first_whole_picture(tmp_path):
    whole = make(tmp_path / "whole.ts").read_bytes()
    cut = tmp_path / "cut.ts"
    cut.write_bytes(whole[len(whole) // 3 // 188 * 188 :])
    facts = probe(cut)
    found = [number_in(jpeg) for _, jpeg in jpegs(cut, facts, [0, 20, facts.picture.frames - 1], 480)]
    assert found[0] % 15 == 0
    assert found == [found[0], found[0] + 20, 99]


@pytest.mark.parametrize(
    ("name", "start", "rate", "seconds"),
    [
        ("a.mxf", "10:00:00:00", 25, 36000),
        ("a.mov", "01:02:03:05", 25, 3723.2),
        ("a.mp4", "09:59:30:00", 25, 35970),
        ("a.mpg", "10:00:00:00", 25, 36000),
        ("a.ts", None, 25, 0),
        ("a.mxf", "01:00:00;00", Fraction(30000, 1001), 107892 * 1001 / 30000),
        ("a.mov", "01:00:00:00", Fraction(30000, 1001), 3603.6),
        ("a.mov", "01:00:00:20", 50, 3600.4),
        ("a.wav", str(36000 * 96000), 25, 36000),
    ],
)
def test_the_start_time_code(tmp_path, name, start, rate, seconds):
    options = {"write_bext": "1"} if name == "a.wav" else None
    path = make(tmp_path / name, [(20, RED)], start=start, rate=Fraction(rate), options=options)
    facts = probe(path)
    assert clock.file_start(facts, facts.start_code, facts.rate) == pytest.approx(seconds, abs=0.001)


def test_a_key_frame_has_the_shape_that_the_picture_is_shown_in(tmp_path):
    path = make(tmp_path / "wide.mpg", [(5, RED)], size=SD, aspect=Fraction(16, 9))
    ((_, jpeg),) = jpegs(path, probe(path), [2], 480)
    assert Image.open(io.BytesIO(jpeg)).size == (480, 270)


def test_a_clock_that_wraps_is_no_fault(tmp_path):
    path = make(tmp_path / "a.ts", options={"output_ts_offset": "95441"})
    facts = probe(path)
    assert (facts.seconds, facts.is_cut_short) == (4, False)
    assert [number_in(jpeg) for _, jpeg in jpegs(path, facts, [90], 480)] == [90]


def test_sound_that_outlasts_the_picture_is_kept(tmp_path):
    path = make(tmp_path / "a.mov", [(25, RED), (75, None)])
    facts = probe(path)
    assert (facts.picture.frames, facts.seconds) == (25, 4)
    write_copy(path, facts, tmp_path / "copy.mp4")
    assert probe(tmp_path / "copy.mp4").seconds == pytest.approx(4, abs=0.1)


def test_a_flash_is_no_shot(tmp_path):
    path = make(tmp_path / "a.mp4", [(30, RED), (1, WHITE), (30, RED), (30, BLUE)])
    assert shot_starts(path, probe(path)) == [0, 61]


@pytest.mark.parametrize(
    ("shots", "expected"), [([(30, RED)], True), ([(30, GREY)], False), ([(20, GREY), (10, RED)], None)]
)
def test_colour_is_claimed_only_when_the_frames_agree(tmp_path, shots, expected):
    path = make(tmp_path / "a.mp4", shots)
    assert has_colour(path, probe(path)) is expected


@pytest.mark.parametrize("kind", ["mxf", "avi", "wmv", "mp4", "wav"])
def test_a_file_that_was_cut_short_has_its_true_length_and_says_so(tmp_path, kind):
    path = make(tmp_path / f"a.{kind}", [(200, RED)], options={"movflags": "frag_keyframe"} if kind == "mp4" else None)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    facts = probe(path)
    assert facts.is_cut_short
    assert facts.seconds == pytest.approx(4, abs=0.8)


@pytest.mark.parametrize("kind", ["ts", "mpg"])
def test_streams_joined_end_to_end_are_refused(tmp_path, kind):
    path = make(tmp_path / f"a.{kind}")
    path.write_bytes(path.read_bytes() * 2)
    with pytest.raises(InputError, match="clock goes back"):
        probe(path)


@pytest.mark.parametrize(
    "text",
    [
        "#EXTM3U\n#EXT-X-TARGETDURATION:4\n#EXTINF:4,\n{other}\n#EXT-X-ENDLIST\n",
        "ffconcat version 1.0\nfile other.ts\n",
        "\n" * 300 + "ffconcat version 1.0\nfile other.ts\n",
    ],
)
def test_a_playlist_is_not_followed(tmp_path, text):
    other = make(tmp_path / "other.ts", [(10, RED)])
    (tmp_path / "list.mp4").write_text(text.format(other=other))
    with pytest.raises(InputError, match=r"playlist|no video or audio"):
        probe(tmp_path / "list.mp4")


def test_the_cuts_of_a_real_film(shared):
    """Its hard cuts are model-labelled, from its frames. Up to the first of them it has only slow dissolves."""
    path = shared / "samples/media/big-buck-bunny_trailer.webm"
    starts = shot_starts(path, probe(path))
    assert starts[:8] == [0, 227, 280, 330, 347, 375, 400, 415]
    assert {623, 650, 749} <= set(starts)


def test_a_tag_in_gbk_does_not_stop_a_file_being_read(tmp_path):
    path = make(tmp_path / "a.avi", tags={"title": "ABCD"})
    path.write_bytes(path.read_bytes().replace(b"ABCD", "雷雨".encode("gbk"), 1))
    assert probe(path).picture.frames == 100
