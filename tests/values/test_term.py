import pytest
from parsing import typed


@pytest.mark.parametrize(
    ("clause", "text", "concept"),
    [
        ("6.11.6", "④质量好，比较满意", "audio-quality/good"),
        ("6.11.8", "04:03:00", "aspect-ratio/4-3"),
        ("6.8.1.2", "汉语（粤语）", "language/cantonese"),
        ("6.8.1.2", "zh-Hant", "language/chinese"),
    ],
)
def test_terms(clause, text, concept):
    assert typed(clause, text).datum.text == f"https://w3id.org/bianmu/vocab/{concept}"
