"""A list as a program prints one: `['a', 'b']`, `[]`, or `[{"id": 28, "name": "Action"}]`."""

import ast
import json
import re
import warnings

from bianmu.formats.assembly.splitting import trim
from bianmu.model import limits

_NAME_KEYS = ("name", "title", "名称", "姓名")
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_WITHOUT_COMMAS = re.compile(rf"\[(?:(?:{_QUOTED})\s*)+\]")  # as NumPy prints it; Python would join the texts


def _parsed(text: str) -> object:
    """Raises `ValueError` if it is neither JSON nor a Python literal. Nothing in it is run."""
    try:
        return json.loads(text)
    except ValueError:
        pass
    if _WITHOUT_COMMAS.fullmatch(text):
        text = "[" + ",".join(re.findall(_QUOTED, text)) + "]"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of stray backslashes
        node = ast.parse(text, mode="eval").body
    if isinstance(node, ast.Set):  # whose items would come in any order
        return list(map(ast.literal_eval, node.elts))
    return ast.literal_eval(node)


def _item_text(item: object) -> str | None:
    if isinstance(item, dict):
        item = next((item[key] for key in _NAME_KEYS if key in item), item)
    if item is None:
        return ""
    return trim(item) if isinstance(item, str) else None


def list_text(text: str) -> list[str] | None:
    """Its items, each a text or an object with a name. None for any other text, such as `[1956]`."""
    if text[0] + text[-1] not in ("[]", "{}", "()") or len(text) > limits.VALUE_LENGTH:
        return None
    if text == "[]":
        return []
    if "'" not in text and '"' not in text:
        return None
    try:
        found = _parsed(text)
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return None
    if not isinstance(found, list | tuple | dict):
        return None
    items = list(map(_item_text, [found] if isinstance(found, dict) else found))
    return None if None in items else [item or "" for item in items]
