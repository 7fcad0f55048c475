from bianmu.query.search.results import FACETS
from bianmu.web.pages.wording import labels


def test_every_facet_has_a_name():
    assert set(labels("facets", "zh")) == set(FACETS)
