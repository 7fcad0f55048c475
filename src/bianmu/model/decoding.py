"""Bytes to text: the one place that decides an encoding."""

import codecs
import io
import re
from typing import BinaryIO, TextIO

from bianmu.model.errors import InputError, at_line

_SAMPLE = 1 << 20
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")
# Files declared GB2312 commonly hold characters outside it (镕), so each is read as its superset.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950", "ascii": "utf-8"}
_NOT_ASCII = re.compile(rb"[\x80-\xff]")


def decode(data: bytes) -> str:
    stream = io.BytesIO(data)
    return text_stream(stream, detect(stream)).read().lstrip("\ufeff")


def text_stream(stream: BinaryIO, encoding: str) -> TextIO:
    stream.seek(0)
    return io.TextIOWrapper(stream, encoding, newline=None)


def detect(stream: BinaryIO) -> str:
    """The encoding of a stream, having checked that all of it decodes."""
    encoding = _guess(stream)
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    stream.seek(0)
    try:
        while block := stream.read(_SAMPLE):
            line += decoder.decode(block).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        name = encoding.upper().removesuffix("-SIG")
        raise at_line(
            line + error.object.count(b"\n", 0, error.start),
            f"the encoding is wrong: these bytes are not {name}, as the rest is. Save the file again as UTF-8",
            f"编码有误：此处不是 {name} 编码，与其余部分不符。请另存为 UTF-8",
        ) from None
    return encoding


def _guess(stream: BinaryIO) -> str:
    stream.seek(0)
    head = stream.read(_SAMPLE)
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if b"\0" in head[:4096]:
        return _unmarked_utf16(head[:4096])
    sample = head
    while sample and not _NOT_ASCII.search(sample):
        sample = stream.read(_SAMPLE)
    # Chinese text in a legacy encoding is all but never valid UTF-8, so this outranks a stale declaration.
    if _mostly_utf8(sample):
        return "utf-8"
    declared = _declared(head)
    if declared and not declared.startswith("utf"):
        return declared
    fit = {encoding: _everyday_share(sample, encoding) for encoding in ("gb18030", "cp950")}
    best = max(fit, key=lambda name: fit[name])
    if fit[best] < 0.5:
        raise InputError(
            "the encoding is not UTF-8, UTF-16, GBK, GB18030 or Big5. Save the file again as UTF-8",
            "编码不是 UTF-8、UTF-16、GBK、GB18030 或 Big5。请另存为 UTF-8",
        )
    return best


def _mostly_utf8(sample: bytes) -> bool:
    text = sample.decode("utf-8", "replace")[:-1]  # the sample may end inside a character
    not_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return text.count("\ufffd") * 10 <= not_ascii


def _declared(head: bytes) -> str | None:
    declaration = _DECLARED.match(head)
    if not declaration:
        return None
    name = declaration[1].decode()
    try:
        b"a".decode(name, "ignore")
    except (LookupError, UnicodeError):
        raise at_line(1, f"the declared encoding {name!r} is unknown", f"无法识别所声明的编码 {name!r}") from None
    return _SUPERSETS.get(codecs.lookup(name).name, codecs.lookup(name).name)


def _unmarked_utf16(head: bytes) -> str:
    """Line ends, tags and separators are ASCII, whose zero byte shows the byte order."""
    marks = {}
    for encoding in ("utf-16-le", "utf-16-be"):
        text = head.decode(encoding, "replace")
        marks[encoding] = sum(map(text.count, "\n\t,<:{"))
    best = max(marks, key=lambda encoding: marks[encoding])
    if not marks[best] or re.search("[\0-\x08]", head.decode(best, "replace")):
        raise InputError("this is not a text file, nor a workbook", "这不是文本文件，也不是工作簿")
    return best


def _is_everyday(character: str, encoding: str) -> bool:
    """Whether it is punctuation, or in the first level of Big5 or, in a text read as GB18030, of GB2312."""
    if encoding == "gb18030" and b"\xb0\xa1" <= character.encode("gb2312", "ignore") <= b"\xd7\xfe":
        return True
    if b"\xa4\x40" <= character.encode("big5", "ignore") <= b"\xc6\x7e":
        return True
    return character in "，。：；、（）《》“”—·！？"


def _everyday_share(sample: bytes, encoding: str) -> float:
    """How much of the text, read this way, is everyday characters. GBK and Big5 accept most of each other's bytes."""
    wide = [character for character in sample[:40_000].decode(encoding, "replace") if character > "\x7f"]
    if not wide:
        return 1.0
    everyday = sum(_is_everyday(character, encoding) for character in wide)
    return (everyday - 2 * wide.count("\ufffd")) / len(wide)
