import pyoxigraph as ox
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from bianmu.graph.iris import checked_base, quoted
from bianmu.model.errors import UsageError


@given(st.text([*map(chr, range(128)), "雨", "𠮷", "\u2028"]))
@example('"\\\n\r\t\0\x1f')
def test_any_text_comes_back_from_turtle(text):
    (quad,) = ox.parse(f"<a:> <a:> {quoted(text)} .", ox.RdfFormat.TURTLE)
    assert quad.object.value == text


@pytest.mark.parametrize("base", ["https://example.org:8443/av", "https://example.org:8443/av/"])
def test_a_base_ends_with_one_slash(base):
    assert checked_base(base) == "https://example.org:8443/av/"


@pytest.mark.parametrize(
    "base",
    [
        "example.org/av/",
        "ftp://example.org/",
        "https:///av/",
        "https://example.org:0/",
        "https://example.org:port/",
        "https://example.org/?a=1",
        "https://example.org/a b/",
    ],
)
def test_a_base_must_take_paths(base):
    with pytest.raises(UsageError, match="the base must be"):
        checked_base(base)
