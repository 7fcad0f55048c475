"""XML as a stream of subtrees, with exact line numbers and nothing fetched or expanded."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, NoReturn, TextIO
from xml.parsers import expat

from bianmu.formats.assembly.tree import Node
from bianmu.model import limits
from bianmu.model.datafiles import word_lists
from bianmu.model.errors import at_line
from bianmu.model.media_notes import Note, note_named

_BLOCK = 1 << 16


class Closed(NamedTuple):
    """An element whose end tag has been read."""

    node: Node
    ancestors: list[Node]  # from the root down. They don't keep their children
    is_wanted: bool  # if not, it is part of the envelope around the wanted ones, and has no children either


def subtrees(stream: TextIO, wanted: Callable[[str], bool], unread: dict[str, int]) -> Iterator[Closed]:
    """Each outermost element whose tag is wanted, and each element of the envelope around them, as it closes.

    Attributes are not read: their names go into `unread`, each with its first line. Only one in the envelope that
    names a media file comes as if it were an element.
    """
    first = stream.read(_BLOCK).lstrip("\ufeff")
    block = first.lstrip()  # the parser allows nothing before the declaration
    builder = _Builder(wanted, unread, skipped_lines=first.removesuffix(block).count("\n"))
    while block:
        yield from builder.feed(block)
        block = stream.read(_BLOCK)
    yield from builder.feed("")


class _Builder:
    """Expat's handlers. They run for every tag, so they call as little as they can."""

    def __init__(self, wanted: Callable[[str], bool], unread: dict[str, int], skipped_lines: int) -> None:
        self._wanted = wanted
        self._unread = unread
        self._skipped_lines = skipped_lines
        formatting = word_lists("xml")["formatting"]
        self._breaks = frozenset(formatting["breaks"])
        self._formatting = self._breaks.union(formatting["inline"])
        self._open: list[Node] = []
        self._closed: list[Closed] = []
        self._wanted_depth = 0  # of the wanted element that is open, or 0 in the envelope

        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.EntityDeclHandler = self._refuse_entity
        self._parser.SkippedEntityHandler = self._refuse_entity

    def feed(self, block: str) -> list[Closed]:
        """The elements that close in the next block of text. An empty block ends the document."""
        is_end = not block
        self._closed = []
        try:
            self._parser.Parse(block, is_end)
        except expat.ExpatError as error:
            line = error.lineno + self._skipped_lines
            if is_end:
                raise at_line(line, "the XML ends too early", "XML 不完整，文件提前结束") from None
            cause = expat.ErrorString(error.code)
            raise at_line(line, f"the XML is broken: {cause}", f"XML 格式有误：{cause}") from None
        return self._closed

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        stack = self._open
        if self._wanted_depth and tag in self._formatting:
            if tag in self._breaks and stack[-1].text:
                stack[-1].text += "\n"
            return
        line = self._parser.CurrentLineNumber + self._skipped_lines
        if ":" in tag:
            _, _, tag = tag.rpartition(":")
        node = Node(tag, line)
        if self._wanted_depth:
            stack[-1].children.append(node)
        elif self._wanted(tag):
            self._wanted_depth = len(stack) + 1
        stack.append(node)
        if attributes:
            self._take_attributes(attributes, line)
        if len(stack) > limits.DEPTH:
            raise limits.too_deep()

    def _take_attributes(self, attributes: dict[str, str], line: int) -> None:
        for name, value in attributes.items():
            if not self._wanted_depth and note_named(name) is Note.FILE:
                self._closed.append(Closed(Node(name, line, value), self._open.copy(), is_wanted=False))
            elif not name.startswith(("xml", "xsi:")):
                self._unread.setdefault("@" + name, line)

    def _end(self, tag: str) -> None:
        depth = self._wanted_depth
        if depth and tag in self._formatting:
            return
        node = self._open.pop()
        if not depth or len(self._open) < depth:
            self._closed.append(Closed(node, self._open.copy(), is_wanted=depth > 0))
            self._wanted_depth = 0

    def _characters(self, text: str) -> None:
        node = self._open[-1]
        # Past the limit the value will be refused, so no more of it is kept.
        if (node.text or not text.isspace()) and len(node.text) <= limits.VALUE_LENGTH:
            node.text += text

    def _refuse_entity(self, *_: object) -> NoReturn:
        raise at_line(
            self._parser.CurrentLineNumber + self._skipped_lines,
            "XML entities are never expanded. Write the text out in full",
            "不展开 XML 实体，请直接写出文字",
        )
