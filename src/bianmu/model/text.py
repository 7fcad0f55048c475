"""Messages in both languages, and the choice between them."""

import locale
import os
from typing import NamedTuple


class Text(NamedTuple):
    en: str
    zh: str

    def say(self, lang: str) -> str:
        return self.zh if lang == "zh" else self.en

    def fill(self, **values: object) -> "Text":
        """Put values into both versions. A value that is a Text gives each version its own language."""
        return Text(self._filled("en", values), self._filled("zh", values))

    def _filled(self, lang: str, values: dict[str, object]) -> str:
        said = {name: value.say(lang) for name, value in values.items() if isinstance(value, Text)}
        return self.say(lang).format(**(values | said))


def _locale_name() -> str:
    for variable in ("LC_ALL", "LC_MESSAGES", "LANG"):
        if name := os.environ.get(variable):
            return name
    return locale.getlocale()[0] or ""


def default_language() -> str:
    return "zh" if _locale_name().lower().startswith(("zh", "chinese")) else "en"


def shared_start(one: str, other: str) -> int:
    """How many characters two texts begin with alike."""
    for length, (own, theirs) in enumerate(zip(one, other, strict=False)):
        if own != theirs:
            return length
    return min(len(one), len(other))


def excerpt(text: str, length: int = 60) -> str:
    """The start of a value on one line, with nothing that a terminal would act on."""
    line = "".join(c if c.isprintable() else " " for c in text[: length + 1])
    return line if len(line) <= length else line[: length - 1] + "…"
