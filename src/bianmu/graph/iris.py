"""How data is named. Every path here is relative to the catalogue's base, and is plain ASCII."""

import re
from hashlib import blake2b
from urllib.parse import quote, urlsplit

from bianmu.model.errors import UsageError
from bianmu.model.namespaces import PREFIXES, VOCAB
from bianmu.values.typed import Datum

_READABLE = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")
_ESCAPES = {0x22: '\\"', 0x5C: "\\\\", 0x0A: "\\n", 0x0D: "\\r"} | {
    c: f"\\u{c:04X}" for c in (*range(10), 11, 12, *range(14, 32))
}
_NEEDS_ESCAPE = re.compile(r'["\\\x00-\x1f]')
NAMED_SPACES = ("agent/", "place/", "term/", "resource/series/", "resource/column/", "resource/mention/")


def digest(text: str) -> str:
    return blake2b(text.encode(), digest_size=10).hexdigest()


def slug(text: str) -> str:
    """An identifier itself where it is safe in any URL, and otherwise its digest."""
    return text if _READABLE.fullmatch(text) else digest(text)


def class_iri(scheme: str, notation: str) -> str:
    return f"{VOCAB}{scheme}/{quote(notation, safe='+/')}"


def node_path(term: Datum) -> str:
    """The path of the node for a name or a local term."""
    return (
        f"{term.form}/{term.vocabulary}/{digest(term.text)}" if term.vocabulary else f"{term.form}/{digest(term.text)}"
    )


def quoted(text: str) -> str:
    """Text as a Turtle string."""
    return f'"{text.translate(_ESCAPES)}"' if _NEEDS_ESCAPE.search(text) else f'"{text}"'


def decimal(number: float) -> str:
    """A number to the thousandth, in the form that Oxigraph would rewrite it to."""
    return '"{}"^^xsd:decimal'.format(f"{number:.3f}".rstrip("0").rstrip("."))


def prologue(base: str) -> str:
    """What every piece of our Turtle starts with."""
    prefixes = PREFIXES | {"data": base}
    return "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in prefixes.items())


def data(path: str) -> str:
    """A path under the base, as Turtle. Written this way, a record's triples don't depend on the base."""
    return "data:" + path.replace("/", "\\/")


def checked_base(base: str) -> str:
    try:
        parts = urlsplit(base)
        usable = parts.scheme in ("http", "https") and parts.hostname and (parts.port is None or parts.port > 0)
    except ValueError:
        usable = False
    if not usable or not re.fullmatch(r"(?:[\w.~:/@!$&'()*+,;=-]|%[0-9A-Fa-f]{2})+", base, re.ASCII):
        raise UsageError(
            f"the base must be an http or https address with no query, such as https://example.org/av/, not {base!r}",
            f"基址须为不带查询参数的 http 或 https 地址，如 https://example.org/av/，不能是 {base!r}",
        )
    return base if base.endswith("/") else base + "/"
