"""What the pages call things, from `words/site.toml`."""

from bianmu.model.datafiles import word_lists
from bianmu.model.text import Text


def labels(table: str, lang: str) -> dict[str, str]:
    """One table's labels in one language, in the file's order."""
    return {name: Text(**label).say(lang) for name, label in word_lists("site")[table].items()}
