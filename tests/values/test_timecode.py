import pytest
from hypothesis import given
from hypothesis import strategies as st
from parsing import rules, typed

PAL = 25.0
NTSC = 30000 / 1001


@pytest.mark.parametrize(
    ("text", "rate", "code", "seconds"),
    [
        ("00:12:10:08", PAL, "00:12:10:08", 730.32),
        ("00∶12∶10∶08", PAL, "00:12:10:08", 730.32),
        ("1:05:00", PAL, "01:05:00:00", 3900),
        ("0:23:6", PAL, "00:23:06:00", 1386),
        ("45分30秒", PAL, "00:45:30:00", 2730),
        ("171分钟", PAL, "02:51:00:00", 10260),
        ("171分钟", NTSC, "02:51:00", 10260),
        ("34651", PAL, "00:23:06:01", 1386.04),
        ("125:00:00:00", PAL, "125:00:00:00", 450000),
        ("00:00:01:29", NTSC, "00:00:01:29", 59 * 1.001 / 30),
        ("01:00:00:00", NTSC, "01:00:00:00", 3603.6),
        ("00:01:00;02", NTSC, "00:01:00;02", 60.06),  # frame 1800
        ("01:00:00;00", None, "01:00:00;00", 107892 * 1.001 / 30),
    ],
)
def test_times(text, rate, code, seconds):
    value = typed("6.11.1", text, rate=rate)
    assert (value.text, value.seconds) == (code, pytest.approx(seconds))


@pytest.mark.parametrize(
    ("text", "rate"), [("00:00:10:25", PAL), ("00:00:10:30", NTSC), ("00:01:00;00", NTSC), ("00:00:10;02", PAL)]
)
def test_a_frame_that_does_not_exist(text, rate):
    value = typed("6.11.1", text, rate=rate)
    assert (value.seconds, rules(value)) == (None, ["frames"])


def test_the_assumed_rate_is_reported_only_where_frames_matter():
    assert [rules(typed("6.11.1", text)) for text in ("00:00:10:05", "00:00:10:00")] == [["assumed-rate"], []]


@given(st.integers(0, 99), st.integers(0, 59), st.integers(0, 59), st.integers(0, 24))
def test_any_pal_code_is_read_to_the_frame_however_it_is_padded(hours, minutes, seconds, frame):
    code = f"{hours:02}:{minutes:02}:{seconds:02}:{frame:02}"
    length = hours * 3600 + minutes * 60 + seconds + frame * 0.04
    for text in (code, f"{hours}:{minutes}:{seconds}:{frame}"):
        value = typed("6.11.1", text, rate=PAL)
        assert (value.text, value.seconds) == (code, pytest.approx(length, abs=0.001))
