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
        return Text(
            *(
                self.say(lang).format(**{k: v.say(lang) if isinstance(v, Text) else v for k, v in values.items()})
                for lang in ("en", "zh")
            )
        )


def default_language() -> str:
    name = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), None) or locale.getlocale()[0]
    return "zh" if (name or "").lower().startswith(("zh", "chinese")) else "en"


def excerpt(text: str, length: int = 60) -> str:
    """The start of a value on one line, with nothing that a terminal would act on."""
    line = "".join(c if c.isprintable() else " " for c in text[: length + 1])
    return line if len(line) <= length else line[: length - 1] + "…"
