"""Formats that are known and not read. Each is named, with how to save it; `words/formats.toml` has them."""

from typing import Any

from bianmu.formats.opened import OLE_MARK, OpenedFile
from bianmu.model.datafiles import word_lists
from bianmu.model.errors import InputError

_WORKBOOK_STREAMS = ("Workbook", "Book", "EncryptedPackage")


def _has_stream(data: bytes, name: str) -> bool:
    """In an OLE file, whose directory has the names in UTF-16."""
    return f"{name}\0".encode("utf-16-le") in data


def _fits(file: OpenedFile, signs: dict[str, Any]) -> bool:
    """A sign that is a mere start may be that of some text too, so it may need a suffix beside it."""
    if "suffixes" in signs and file.suffix not in signs["suffixes"]:
        return False
    if "member" in signs:
        return any(name.startswith(signs["member"]) for name in file.members)
    if "stream" in signs:
        data = file.data() if file.first_bytes.startswith(OLE_MARK) else b""
        return _has_stream(data, signs["stream"]) and not any(_has_stream(data, name) for name in _WORKBOOK_STREAMS)
    starts = tuple(start.encode("latin-1") for start in signs.get("starts", [""]))
    return file.first_bytes.startswith(starts, signs.get("offset", 0))


def _is_other_archive(file: OpenedFile) -> bool:
    is_document = any(name.startswith(("xl/", "word/")) or name == "content.xml" for name in file.members)
    return bool(file.members) and not is_document


def refuse_if_unread(file: OpenedFile) -> None:
    words = word_lists("formats")
    found = next((signs for signs in words["unread"] if _fits(file, signs)), None)
    if found is None and _is_other_archive(file):
        found = words["zip"]
    if found:
        name, advice = found["name"], words["advice"][found["advice"]]
        raise InputError(
            f"it is {name['en']}, which bianmu doesn't read. {advice['en']}",
            f"这是{name['zh']}，bianmu 不能读取。{advice['zh']}",
        )
