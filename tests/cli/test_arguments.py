import pytest

from bianmu.cli.arguments import CommandLine


@pytest.mark.parametrize(
    ("typed", "arguments", "lang"),
    [
        ("load a.xml -c films", "-c films load a.xml", "en"),
        ("load --catalog=films --lang=zh a.xml", "--catalog films --lang zh load a.xml", "zh"),
        ("--lang zh status --lang en", "--lang zh --lang en status", "en"),
        ("status --lang fr", "--lang fr status", "en"),
        ("search -- --lang zh", "search -- --lang zh", "en"),
    ],
)
def test_shared_options_go_to_the_front(typed, arguments, lang):
    assert CommandLine.read(typed.split()) == (arguments.split(), lang)
