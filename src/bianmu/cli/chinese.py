"""Typer's own words, in help and in usage errors, put into Chinese. It has no way to be given them."""

import io
import re
import sys
from functools import cache
from typing import Any

from typer.core import TyperCommand, TyperGroup

from bianmu.model.datafiles import word_lists


@cache
def _replacements() -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(english, re.MULTILINE), chinese) for english, chinese in word_lists("usage")["phrases"]]


def translated(text: str) -> str:
    for english, chinese in _replacements():
        text = english.sub(chinese, text)
    return text


class ChineseCommand(TyperCommand):
    def get_help(self, ctx: Any) -> str:
        return translated(super().get_help(ctx))


class ChineseGroup(TyperGroup):
    def get_help(self, ctx: Any) -> str:
        return translated(super().get_help(ctx))

    def main(self, *arguments: Any, **options: Any) -> Any:
        options["standalone_mode"] = False  # so that errors come here to be shown
        try:
            status = super().main(*arguments, **options)
        except Exception as error:
            # The class of these errors is private, and has moved between Typer's versions.
            if not hasattr(error, "show") or not hasattr(error, "exit_code"):
                raise
            shown = io.StringIO()
            error.show(shown)
            sys.stderr.write(translated(shown.getvalue()))
            status = error.exit_code
        sys.exit(status or 0)
