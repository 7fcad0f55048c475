"""The data that ships with the package."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any


def data_folder(name: str) -> Path:
    """A data folder: inside the package when installed from a wheel, beside `src` in a checkout."""
    package = Path(__file__).resolve().parents[1]
    if (package / "data").is_dir():
        return package / "data" / name
    checkout = package.parents[1]
    return checkout / name


@cache
def word_lists(name: str) -> dict[str, Any]:
    """The tables of one TOML file in `words/`. Every caller gets the same object, so none may change it."""
    path = data_folder("words") / f"{name}.toml"
    return tomllib.loads(path.read_text("utf-8"))
