"""The library of questions in `queries/`."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from bianmu.model.datafiles import data_folder
from bianmu.model.decoding import decode
from bianmu.model.errors import UsageError
from bianmu.model.text import Text
from bianmu.query import names
from bianmu.query.names import Ask, NameKind
from bianmu.query.parameters import Spellings, bind, defaults
from bianmu.store.snapshot import Snapshot

_HAS_COUNTS = "ASK { ?partition bm:totalSeconds ?seconds }"


class Question(NamedTuple):
    name: str
    asks: Text
    theme: str
    parameters: dict[str, str]  # with their defaults
    name_kinds: dict[str, NameKind]  # of the parameters that are names
    text: str
    format_1_text: str  # for a graph that has no counts and no `bm:inItem`. Empty if `text` needs neither

    def query(self, ask: Ask, given: Mapping[str, object], base: str) -> str:
        """Its SPARQL for one store, with the values written in."""
        values = dict(given)
        for parameter, kind in self.name_kinds.items():
            name = str(given.get(parameter, self.parameters[parameter]))
            values[parameter] = Spellings(names.spellings(ask, kind, name))
        is_format_1 = self.format_1_text and not ask(_HAS_COUNTS)
        return bind(self.format_1_text if is_format_1 else self.text, values, base)

    def suggestions(self, now: Snapshot, given: Mapping[str, object], *, internal: bool) -> dict[str, list[str]]:
        """For each parameter whose name the catalogue lacks, the nearest that it has."""
        found = {}
        for parameter, kind in self.name_kinds.items():
            name = str(given.get(parameter, self.parameters[parameter]))
            nearest = names.nearest(now, kind, name, internal=internal)
            if nearest is not None:
                found[parameter] = nearest
        return found


def _question(path: Path) -> Question:
    text = path.read_text("utf-8")
    headers = dict(re.findall(r"^# (en|zh|theme|\?\w+): (.+)$", text, re.MULTILINE))
    for_format_1 = path.parent / "format-1" / path.name
    return Question(
        name=path.stem,
        asks=Text(headers["en"], headers["zh"]),
        theme=headers["theme"],
        parameters=defaults(text),
        name_kinds={key[1:]: NameKind(kind) for key, kind in headers.items() if key.startswith("?")},
        text=text,
        format_1_text=for_format_1.read_text("utf-8") if for_format_1.is_file() else "",
    )


@cache
def library() -> dict[str, Question]:
    return {path.stem: _question(path) for path in sorted(data_folder("queries").glob("*.rq"))}


def unordered(text: str) -> str:
    """A question's SPARQL without its last line, ORDER BY, so that its first row comes at once."""
    return re.sub(r"^ORDER BY .*\s*\Z", "", text, flags=re.MULTILINE)


def _own_text(given: str) -> str:
    if "{" in given or re.match(r"\s*(describe|select|ask|construct|prefix)\s", given, re.IGNORECASE):
        return given
    try:
        return decode(Path(given).read_bytes())
    except (OSError, ValueError):
        raise UsageError(
            f"{given[:80]!r} is not a query, a file or a name in the library. bianmu query lists the names",
            f"{given[:80]!r} 不是查询语句、文件或内置查询的名称。运行 bianmu query 可列出全部名称",
        ) from None


def prepared(given: str, values: Mapping[str, object], ask: Ask, base: str) -> str:
    """The SPARQL to run for a query that is given by its name in the library, its file, or its text."""
    if given in library():
        return library()[given].query(ask, values, base)
    return bind(_own_text(given), values, base)
