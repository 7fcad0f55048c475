"""Triples as lines of text, sent in requests that are small enough for the store."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import pyoxigraph as ox

from bianmu.model.errors import CatalogError
from bianmu.model.namespaces import ROOT
from bianmu.query.stores.connection import MayBeTooLarge

_BACKSLASH = re.compile(r"\\\\([uU]?)")  # an escaped one, with any letter after it that could begin a code point
_LARGEST_REQUEST = 9_000_000  # bytes of triples. Virtuoso takes 10 MB

Send = Callable[[str, int], None]  # takes the lines, and their size in bytes


def _written(node: object) -> str:
    """Blank nodes (the ontology has a few) get IRIs, since one can't be shared between requests."""
    return f"<{ROOT}.well-known/genid/{node.value}>" if isinstance(node, ox.BlankNode) else str(node)


def _with_letter_escaped(backslash: re.Match[str]) -> str:
    """Some stores turn \\u0041 into A before they parse, even where that backslash is itself escaped."""
    letter = backslash[1]
    return f"\\\\\\u{ord(letter):04X}" if letter else backslash[0]


def _line(triple: ox.Triple) -> str:
    line = str(triple)
    if "_:" in line:
        line = " ".join(map(_written, triple))
    if "\\" in line:
        line = _BACKSLASH.sub(_with_letter_escaped, line)
    return line + " .\n"


def _too_large_alone(line: str, refusal: MayBeTooLarge) -> CatalogError:
    subject, predicate, _ = line.split(" ", 2)
    size = len(line.encode())
    return CatalogError(
        f"one triple of {size:,} bytes was refused, {subject} {predicate}. Raise the store's limit on the size of a "
        f"request. {refusal.message('en')}",
        f"单条三元组（{size:,} 字节）被拒绝：{subject} {predicate}。请调高存储对请求大小的限制。"
        f"{refusal.message('zh')}",
    )


class Batches:
    """Sends triples in batches. After a refusal that size could explain, every batch is at most half as large."""

    def __init__(self) -> None:
        self._largest = _LARGEST_REQUEST

    def send(self, triples: Iterable[ox.Triple], most: int, send: Send) -> Iterator[list[str]]:
        """Send at most `most` triples to a request, and yield each request's lines once it has been taken."""
        lines = map(_line, triples)
        while batch := list(islice(lines, most)):
            yield from self._send_or_halve(batch, send)

    def _send_or_halve(self, batch: list[str], send: Send) -> Iterator[list[str]]:
        if self._try_to_send(batch, send):
            yield batch
            return
        middle = len(batch) // 2
        yield from self._send_or_halve(batch[:middle], send)
        yield from self._send_or_halve(batch[middle:], send)

    def _try_to_send(self, batch: list[str], send: Send) -> bool:
        """Send a batch and return True, or return False if it must be halved first."""
        text = "".join(batch)
        size = len(text.encode())
        if len(batch) == 1:
            self._send_alone(text, send)
            return True
        if size > self._largest:
            return False
        try:
            send(text, size)
        except MayBeTooLarge:
            self._largest = size // 2
            return False
        return True

    def _send_alone(self, line: str, send: Send) -> None:
        try:
            send(line, len(line.encode()))
        except MayBeTooLarge as refusal:
            raise _too_large_alone(line, refusal) from None
