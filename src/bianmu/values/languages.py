"""The languages that no shipped concept is, as the Unicode CLDR names them."""

from functools import cache

from bianmu.model.folding import label_key


@cache
def _names_by_code() -> dict[str, str]:
    from babel import Locale  # slow to import, and few records need it

    return {code: name for code, name in Locale("zh").languages.items() if code.isalpha() and len(code) <= 3}


@cache
def _codes_by_name() -> dict[str, str]:
    """Where two codes have one name, the shorter wins."""
    longest_first = sorted(_names_by_code(), key=len, reverse=True)
    return {label_key(_names_by_code()[code]): code for code in longest_first}


def language_name(code: str) -> str:
    """In Chinese, or empty."""
    return _names_by_code().get(code, "")


def language_code(name: str) -> str:
    """As a language tag has it, or empty."""
    return _codes_by_name().get(label_key(name), "")
