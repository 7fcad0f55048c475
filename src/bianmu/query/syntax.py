"""Looking at a query's text without running it."""

import re

from bianmu.model.namespaces import PREFIXES
from bianmu.query.masking import masked

VARIABLE = r"[?$][\w\u00b7\u0300-\u036f\u203f\u2040]+"
# Around a word, these tell a keyword from part of a variable, a prefixed name or a language tag.
KEYWORD_START = r"(?<![^\W_])(?<![?$:@-])(?<![^\W_]_)"
KEYWORD_END = r"(?![^\W_]|[:-]|_[^\W_])"
_SERVICE = re.compile("(servi)c(e)", re.IGNORECASE)
_ESCAPED_LETTER = re.compile(r"(?<!\\)\\(?:u|U0000)00([46][1-9A-Fa-f]|[57][0-9Aa])")


def varies_by_itself(query: str) -> bool:
    """Whether it may give other results on the same graph."""
    return bool(re.search(r"(?i)(RAND|NOW|UUID|BNODE)\s*\(", masked(with_plain_letters(query))))


def names_its_graphs(query: str) -> bool:
    return bool(re.search(rf"{KEYWORD_START}(FROM|GRAPH){KEYWORD_END}", masked(query), re.IGNORECASE))


def declares(syntax: str, prefix: str) -> bool:
    return bool(re.search(rf"(?i:PREFIX)\s+{prefix}:", syntax))


def with_prefixes(query: str) -> str:
    """The query for a store that doesn't know our prefixes, on the same lines."""
    syntax = masked(query)
    used = [name for name in PREFIXES if f"{name}:" in syntax and not declares(syntax, name)]
    return "".join(f"PREFIX {name}: <{PREFIXES[name]}> " for name in used) + query


def with_plain_letters(query: str) -> str:
    """A keyword may be written with escapes, as in \\u0053ERVICE."""
    return _ESCAPED_LETTER.sub(lambda match: chr(int(match[1], 16)), query)


def without_service(query: str) -> str:
    """With every "service" misspelt, so that parsing it can't call another server."""
    return _SERVICE.sub(r"\1z\2", with_plain_letters(query))
