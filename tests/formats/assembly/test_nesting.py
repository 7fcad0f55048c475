import pytest
from support import item, programme, shot

import bianmu
from bianmu.formats.assembly.nesting import Scattered
from bianmu.formats.sources import Options, Source, read_source


def test_a_segment_is_in_the_record_before_it_unless_it_names_another(write):
    text = (
        programme("甲")
        + programme("乙")
        + shot("一", "00:01:00:00", "00:00:01:00", "组成部分：甲")
        + shot("二")
        + item("集", level="集合")
        + item("件")
    )
    parents = {r.title: r.parent and r.parent.title for r in bianmu.read(write("a.txt", text))}
    assert parents == {"甲": None, "乙": None, "一": "甲", "二": "乙", "集": None, "件": None}


def test_a_far_parent_asks_for_the_file_to_be_held_whole():
    text = programme("甲") + programme("乙") + shot("一", "00:01:00:00", "00:00:01:00", "上级：甲")
    source = Source("a.txt", text.encode())
    with pytest.raises(Scattered):
        list(read_source(source, Options(), whole=False))
    first, second = read_source(source, Options(), whole=True)
    assert [segment.title for segment in first.segments] == ["一"]
    assert second.segments == []
