"""XML as a stream of subtrees, with exact line numbers and nothing fetched or expanded."""

from collections.abc import Callable, Iterator
from typing import NoReturn, TextIO
from xml.parsers import expat

from bianmu.formats.assembly.tree import Node
from bianmu.model import limits
from bianmu.model.errors import at_line

_BLOCK = 1 << 16
# Formatting pasted into a value leaves its text in place.
_BREAKS = ("br", "p", "div", "BR", "P")
_INLINE = frozenset((*_BREAKS, "b", "i", "u", "em", "strong", "span", "font", "sub", "sup"))


def subtrees(
    stream: TextIO, wanted: Callable[[str], bool], unread: dict[str, int]
) -> Iterator[tuple[Node, list[Node], bool]]:
    """Each outermost wanted element, and each element of the envelope around them, as it closes.

    Yields the node, its ancestors, and whether it was wanted. An ancestor doesn't keep its children.
    Attributes are not read: their names go into `unread`, each with its first line.
    """
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    stack: list[Node] = []
    ready: list[tuple[Node, list[Node], bool]] = []
    inside = 0  # the depth of the wanted element that is open
    block = stream.read(_BLOCK).lstrip("\ufeff")
    skipped = block[: len(block) - len(block.lstrip())].count("\n")
    block = block.lstrip()

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal inside
        if inside and name in _INLINE:
            stack[-1].text += "\n" * (name in _BREAKS and bool(stack[-1].text))
            return
        if attributes:
            for attribute in attributes:
                if not attribute.startswith(("xml", "xsi:")):
                    unread.setdefault("@" + attribute, parser.CurrentLineNumber + skipped)
        node = Node(name.rpartition(":")[2] if ":" in name else name, parser.CurrentLineNumber + skipped)
        if inside:
            stack[-1].children.append(node)
        elif wanted(node.name):
            inside = len(stack) + 1
        stack.append(node)
        if len(stack) > limits.DEPTH:
            raise limits.too_deep()

    def end(name: str) -> None:
        nonlocal inside
        if inside and name in _INLINE:
            return
        node = stack.pop()
        if len(stack) < inside or not inside:
            ready.append((node, stack[:], bool(inside)))
            inside = 0

    def characters(text: str) -> None:
        node = stack[-1]
        if (node.text or not text.isspace()) and len(node.text) <= limits.VALUE_LENGTH:
            node.text += text

    def refuse(*_: object) -> NoReturn:
        raise at_line(
            parser.CurrentLineNumber + skipped,
            "XML entities are never expanded. Write the text out in full",
            "不展开 XML 实体，请直接写出文字",
        )

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, characters
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    while True:
        try:
            parser.Parse(block, not block)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if not block:
                raise at_line(error.lineno + skipped, "the XML ends too early", "XML 不完整，文件提前结束") from None
            raise at_line(error.lineno + skipped, f"the XML is broken: {cause}", f"XML 格式有误：{cause}") from None
        yield from ready
        ready.clear()
        if not block:
            return
        block = stream.read(_BLOCK)
