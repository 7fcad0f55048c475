from parsing import extras, rules, typed


def test_a_period_tagged_as_a_point_is_read_with_a_warning():
    value = typed("4.14.2", "Period name=解放战争时期; start: 1946; end: 1949", "point")
    assert (extras(value), rules(value)) == (
        [("startYear", "1946"), ("endYear", "1949"), ("periodName", "解放战争时期")],
        ["scheme"],
    )
