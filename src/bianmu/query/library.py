"""The library of questions in `queries/`."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from bianmu.model.datafiles import data_folder
from bianmu.model.decoding import decode
from bianmu.model.errors import UsageError
from bianmu.model.text import Text
from bianmu.query.parameters import defaults


class Question(NamedTuple):
    name: str
    asks: Text
    text: str

    @property
    def parameters(self) -> dict[str, str]:
        return defaults(self.text)


@cache
def library() -> dict[str, Question]:
    questions = {}
    for path in sorted(data_folder("queries").glob("*.rq")):
        text = path.read_text("utf-8")
        asks = dict(re.findall(r"^# (en|zh): (.+)$", text, re.MULTILINE))
        questions[path.stem] = Question(path.stem, Text(asks["en"], asks["zh"]), text)
    return questions


def query_text(given: str) -> str:
    """The text of a query given by its name in the library, its file, or itself."""
    if given in library():
        return library()[given].text
    if "{" in given or re.match(r"\s*(describe|select|ask|construct|prefix)\s", given, re.IGNORECASE):
        return given
    try:
        return decode(Path(given).read_bytes())
    except (OSError, ValueError):
        raise UsageError(
            f"{given[:80]!r} is not a query, a file or a name in the library. bianmu query lists the names",
            f"{given[:80]!r} 不是查询语句、文件或内置查询的名称。运行 bianmu query 可列出全部名称",
        ) from None
