import pytest

from bianmu.media.clock import Interval, offset_seconds, origin

TEN = 36000


@pytest.mark.parametrize(
    ("start", "length", "file_start", "file_length", "expected"),
    [
        (0, 600, 0, 600, 0),
        (TEN, 600, TEN, 600, TEN),
        (TEN, 600, TEN - 30, 640, TEN - 30),  # bars and tone come first
        (0, 600, TEN, 600, 0),  # the record counts from its own start
        (TEN, 600, 0, 600, TEN),  # a copy that lost its time code
        (10, 600, 0, 610, 0),  # 入点 is where the content begins
        (10, 600, 0, 600, 10),  # and this copy was trimmed to it
        (10, 600, 0, 300, 0),
        (TEN, 3600, TEN + 1800, 1800, TEN + 1800),  # the second tape of two
        (0, 7200, 3600, 7205, 0),  # many programs start every file at 01:00:00:00
        (60, 10, 0, 10, 60),  # a segment's own clip
        (None, 600, TEN, 600, 0),
    ],
)
def test_where_a_file_begins_on_the_time_line(start, length, file_start, file_length, expected):
    assert origin(Interval(start, length), [], file_start, file_length) == expected


def test_a_record_with_no_start_goes_by_its_segments():
    assert origin(Interval(None, 600), [TEN + 60], TEN, 600) == TEN
    assert origin(Interval(None, 600), [60], TEN, 600) == 0


@pytest.mark.parametrize(
    ("written", "seconds"),
    [("12", 12), ("1.5", 1.5), ("00:01:00:05", 60.2), ("－００：３０：００", -1800), ("1分5秒", 65), ("soon", None)],
)
def test_an_offset(written, seconds):
    assert offset_seconds(written, 25.0) == seconds
