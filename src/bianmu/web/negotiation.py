"""Choosing among media types or languages by an `Accept` header's q-values."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bianmu.formats.registry import RDF_SYNTAXES
from bianmu.web.errors import HttpError

HTML = "text/html"
LANGUAGES = ("zh", "en")
_MOST_RANGES = 50

# By media type, in the order in which the site prefers them: N-Triples, the longest, goes last.
SYNTAXES = {
    syntax.media_type: syntax for syntax in sorted(RDF_SYNTAXES.values(), key=lambda syntax: syntax.name == "nt")
}


class _Rank(NamedTuple):
    weight: float
    specificity: int  # of the range that gave the weight


def _q_value(parameters: Sequence[str]) -> float:
    for parameter in parameters:
        if parameter.startswith("q="):
            return float(parameter.removeprefix("q="))
    return 1.0


def _weights(header: str) -> dict[str, float]:
    """Each range's weight. A range whose weight is not a number is passed over."""
    weights: dict[str, float] = {}
    for item in header.lower().split(",")[:_MOST_RANGES]:
        name, *parameters = (part.strip() for part in item.split(";"))
        try:
            weights.setdefault(name, _q_value(parameters))
        except ValueError:
            continue
    return weights


def _rank(media_type: str, weights: Mapping[str, float]) -> _Rank:
    main_type, _, _ = media_type.partition("/")
    for specificity, name in ((2, media_type), (1, f"{main_type}/*"), (0, "*/*")):
        if name in weights:
            return _Rank(weights[name], specificity)
    return _Rank(0.0, 2)


def choose(header: str | None, offered: Sequence[str]) -> str:
    """The most wanted type. The most specific range sets a type's weight, and our order breaks ties."""
    weights = _weights(header or "*/*")
    best = max(offered, key=lambda media_type: _rank(media_type, weights))
    if _rank(best, weights).weight > 0:
        return best
    names = ", ".join(offered)
    raise HttpError(406, f"Ask for one of: {names}.", f"请使用以下格式之一：{names}。")


def language(header: str) -> str:
    """The more wanted of our languages, or Chinese if the header names neither."""
    weights = _weights(header)
    ours = [tag for tag in weights if tag.startswith(LANGUAGES)]
    if not ours:
        return "zh"
    best = max(ours, key=lambda tag: weights[tag])
    return best[:2]
