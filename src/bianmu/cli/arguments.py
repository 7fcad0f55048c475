"""Reading what was typed, where Typer does not."""

import os
from pathlib import Path
from typing import NamedTuple, Self

from bianmu.model.errors import UsageError
from bianmu.model.text import default_language

_SHARED_OPTIONS = ("-c", "--catalog", "--lang")


class CommandLine(NamedTuple):
    """The arguments, and the language that they ask for, which must be known before any help is written."""

    arguments: list[str]
    lang: str

    @classmethod
    def read(cls, typed: list[str]) -> Self:
        """Move the shared options to the front, so that they may be written before or after the command."""
        shared: list[str] = []
        rest: list[str] = []
        lang = default_language()
        words = iter(typed)
        for word in words:
            if word == "--":
                rest += [word, *words]
                break
            name, equals, value = word.partition("=")
            if name not in _SHARED_OPTIONS:
                rest.append(word)
                continue
            if not equals:
                value = next(words, "")
            shared += [name, value]
            if name == "--lang" and value in ("zh", "en"):
                lang = value
        return cls(shared + rest, lang)


def typed_text(argument: str) -> str:
    """An argument as the UTF-8 that it was typed in, even where the locale says ASCII."""
    if argument.isprintable():
        return argument
    return os.fsencode(argument).decode("utf-8", "replace")


def pairs(arguments: list[str] | None, option: str) -> dict[str, str]:
    """What a repeated `NAME=VALUE` option gives, by name."""
    found = {}
    for argument in map(typed_text, arguments or ()):
        name, equals, value = argument.partition("=")
        if not equals or not name:
            raise UsageError(
                f"{option} takes NAME=VALUE, not {argument!r}", f"{option} 的格式应为“名称=值”，不能是 {argument!r}"
            )
        found[name] = value
    return found


def suffix_of(path: Path | None) -> str:
    """The suffix of `-o`, which chooses the format when `--format` doesn't."""
    if path is None:
        return ""
    return path.suffix.lower()
