from string import Formatter

from bianmu.model.phrases import Phrase


def placeholders(wording):
    return {name for _, name, _, _ in Formatter().parse(wording) if name is not None}


def test_every_phrase_has_the_same_placeholders_in_both_languages():
    assert placeholders(Phrase.SPANS_COMPARED.wording.en) == {"own", "parent"}
    for phrase in Phrase:
        assert placeholders(phrase.wording.en) == placeholders(phrase.wording.zh), phrase.name


def test_no_two_phrases_have_one_wording():
    """The second would silently become another name for the first."""
    assert [name for name, phrase in Phrase.__members__.items() if phrase.name != name] == []
