"""One family of errors, whose text serves the command line, the web pages and Python."""

from bianmu.model.text import Text, default_language


class BianmuError(Exception):
    """Something that the user can put right. `str()` gives the message in the locale's language."""

    def __init__(self, en: str, zh: str) -> None:
        super().__init__(en, zh)
        self._text = Text(en, zh)

    def message(self, lang: str) -> str:
        """The message in `"zh"` or `"en"`."""
        return self._text.say(lang)

    def __str__(self) -> str:
        return self.message(default_language())


class InputError(BianmuError):
    """A file can't be read."""


class UsageError(BianmuError):
    """The call itself is wrong: an unknown profile, format or query, say."""


class CatalogError(BianmuError):
    """The catalogue, or a store that it talks to, can't do what was asked."""


def within(place: str, error: BianmuError) -> InputError:
    """The same error, with the file or place that it is about in front."""
    kind = type(error) if isinstance(error, InputError) else InputError
    return kind(f"{place}: {error.message('en')}", f"{place}：{error.message('zh')}")


def at_line(line: int, en: str, zh: str) -> InputError:
    return InputError(f"line {line}: {en}", f"第 {line} 行：{zh}")


def missing_extra(extra: str) -> UsageError:
    command = f'pip install ".[{extra}]"'
    return UsageError(
        f"this needs the {extra} extra. In bianmu's folder, run: {command}",
        f"此功能需要 {extra} 扩展。请在 bianmu 目录下运行：{command}",
    )
