import pytest

import bianmu
from bianmu.validation import engines


@pytest.mark.slow
def test_the_engines_agree_on_real_files(real_exports):
    report = bianmu.validate(real_exports, engine="native")
    assert any(finding.rule == "required" for finding in report.findings)  # so the shapes had something to say
    assert report == bianmu.validate(real_exports, engine="pyshacl")


def test_an_unknown_engine_is_refused():
    with pytest.raises(bianmu.UsageError, match="use native or pyshacl"):
        engines.choose("jena")
