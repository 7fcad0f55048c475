import pytest

from bianmu.media.captions import Cue, as_vtt, parse, read_track
from bianmu.media.facts import Facts
from bianmu.media.files import Sidecars
from bianmu.model.errors import InputError

SRT = "1\n00:00:01,000 --> 00:00:02,500\n<i>黃河之水</i>\n天上來\n\n2\n00:00:03,000 --> 00:00:04,000\n{\\an8}1949\n\n"
CUES = [Cue(1, 2.5, "黃河之水\n天上來"), Cue(3, 4, "1949")]
MINUTE = Facts("MP4", "video/mp4", 60, 0, "", False, None, None)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "gb18030", "big5"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_srt_in_any_encoding(write, encoding, line_end):
    assert read_track(write("a.srt", SRT.replace("\n", line_end), encoding), "", MINUTE).cues == CUES


def test_a_caption_that_is_a_number_is_not_taken_for_the_next_ones():
    assert parse("1\n00:00:01,000 --> 00:00:02,000\n1949\n\n2\n00:00:03,000 --> 00:00:04,000\n好")[0].text == "1949"
    assert parse("00:00:01,000 --> 00:00:02,000\n1949\n\n00:00:03,000 --> 00:00:04,000\n好")[0].text == "1949"


def test_webvtt_with_names_notes_and_voices():
    text = (
        "WEBVTT - a film\n\nSTYLE\n::cue { color: red }\n\nfirst\n00:01.000 --> 00:02.000 align:start\n"
        "<v 甲>A &amp; B &lt;b&gt;\n\nNOTE not for showing\n\nsecond\n01:00:00.5 --> 01:00:01.000\n<c.x>好</c>\n"
    )
    assert parse(text) == [Cue(1, 2, "A & B <b>"), Cue(3600.5, 3601, "好")]


def test_text_stays_text_in_webvtt():
    cues = [Cue(1, 2, "<script>a & b</script> --> c")]
    assert "<script>" not in as_vtt(cues)
    assert parse(as_vtt(cues)) == cues


def test_times_may_follow_the_files_time_code(write):
    path = write("a.srt", SRT.replace("00:00:0", "10:00:0"))
    assert read_track(path, "", MINUTE._replace(start_code="10:00:00:00")).cues == CUES
    with pytest.raises(InputError, match="past the media's end"):
        read_track(path, "", MINUTE)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1\n00:00:01 --> soon\n好", "line 2: expected times"),
        ("1\n00:00:05,000 --> 00:00:02,000\n好", "line 2: the caption ends before"),
        ("1\n00:00:01,000 --> 00:00:02,000\n好\n\n2\n00:00:03,000 -> 00:00:04,000\n好", "line 6: expected times"),
        ("好", "no captions"),
    ],
)
def test_a_fault_names_its_line(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


def test_which_captions_lie_beside_a_file(write, tmp_path):
    for name in ("A.SRT", "a.en.vtt", "a.mpg.srt", "a.2.srt", "ab.srt", "a.mpg"):
        write(name, "")
    found = [(path.name, label) for path, label in Sidecars().of(tmp_path / "a.mpg")]
    assert found == [("A.SRT", ""), ("a.mpg.srt", ""), ("a.en.vtt", "en")]
