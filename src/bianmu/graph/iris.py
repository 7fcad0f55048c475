"""How data is named. Every path here is relative to the catalogue's base, and is plain ASCII."""

import re
from hashlib import blake2b
from urllib.parse import quote, urlsplit

from bianmu.model.errors import UsageError
from bianmu.model.namespaces import PREFIXES, VOCAB
from bianmu.values.typed import Datum

_READABLE = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")
_BASE_CHARACTERS = re.compile(r"(?:[\w.~:/@!$&'()*+,;=-]|%[0-9A-Fa-f]{2})+", re.ASCII)
_CONTROLS = {chr(code): f"\\u{code:04X}" for code in range(32)}
_ESCAPES = str.maketrans(_CONTROLS | {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r"})
_NEEDS_ESCAPE = re.compile(r'["\\\x00-\x1f]')

# Where the nodes are that are named by the digest of a text, and belong to no one record.
NAMED_SPACES = ("agent/", "place/", "term/", "resource/series/", "resource/column/", "resource/mention/")


def digest(text: str) -> str:
    return blake2b(text.encode(), digest_size=10).hexdigest()


def slug(text: str) -> str:
    """An identifier itself where it is safe in any URL, and otherwise its digest."""
    return text if _READABLE.fullmatch(text) else digest(text)


def class_iri(scheme: str, notation: str) -> str:
    return f"{VOCAB}{scheme}/{quote(notation, safe='+/')}"


def node_path(datum: Datum) -> str:
    """The path of the node for a name or a local term."""
    if datum.vocabulary:
        return f"{datum.form}/{datum.vocabulary}/{digest(datum.text)}"
    return f"{datum.form}/{digest(datum.text)}"


def quoted(text: str) -> str:
    """Text as a Turtle string."""
    return f'"{text.translate(_ESCAPES)}"' if _NEEDS_ESCAPE.search(text) else f'"{text}"'


def decimal(number: float) -> str:
    """A number to the thousandth, in the form that Oxigraph would rewrite it to."""
    digits = f"{number:.3f}".rstrip("0").rstrip(".")
    return f'"{digits}"^^xsd:decimal'


def block(lines: list[str]) -> str:
    """What is said of one subject, laid out for people to read. The first line starts with the subject."""
    return " ;\n    ".join(lines) + " .\n"


def prologue(base: str) -> str:
    """What every piece of our Turtle starts with."""
    prefixes = PREFIXES | {"data": base}
    return "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in prefixes.items())


def data(path: str) -> str:
    """A path under the base, as Turtle. Written this way, a record's triples don't depend on the base."""
    return "data:" + path.replace("/", "\\/")


def _is_web_address(text: str) -> bool:
    try:
        parts = urlsplit(text)
        port = parts.port
    except ValueError:
        return False
    return parts.scheme in ("http", "https") and bool(parts.hostname) and port != 0


def checked_base(base: str) -> str:
    """The base with a closing slash. It is refused unless paths can be added to it."""
    if not _is_web_address(base) or not _BASE_CHARACTERS.fullmatch(base):
        raise UsageError(
            f"the base must be an http or https address with no query, such as https://example.org/av/, not {base!r}",
            f"基址须为不带查询参数的 http 或 https 地址，如 https://example.org/av/，不能是 {base!r}",
        )
    return base if base.endswith("/") else base + "/"
