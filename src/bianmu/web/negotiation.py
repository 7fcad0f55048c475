"""Choosing among media types or languages by an `Accept` header's q-values."""

from collections.abc import Sequence

from bianmu.web.errors import Refusal

HTML = "text/html"
# By suffix: the media type, and our name for the syntax.
RDF = {
    "ttl": ("text/turtle", "ttl"),
    "jsonld": ("application/ld+json", "jsonld"),
    "rdf": ("application/rdf+xml", "rdfxml"),
    "nt": ("application/n-triples", "nt"),
}
SYNTAXES = dict(RDF.values())


def _weights(header: str) -> dict[str, float]:
    weights: dict[str, float] = {}
    for item in header.lower().split(",")[:50]:
        name, *parameters = (part.strip() for part in item.split(";"))
        try:
            weights.setdefault(name, next((float(p[2:]) for p in parameters if p.startswith("q=")), 1.0))
        except ValueError:
            continue
    return weights


def choose(header: str | None, offered: Sequence[str]) -> str:
    """The most wanted type. The most specific range sets a type's weight, and our order breaks ties."""
    weights = _weights(header or "*/*")

    def rank(media: str) -> tuple[float, int]:
        ranges = (media, media.partition("/")[0] + "/*", "*/*")
        return next(((weights[name], -place) for place, name in enumerate(ranges) if name in weights), (0.0, 0))

    best = max(offered, key=rank)
    if not rank(best)[0] > 0:
        raise Refusal(406, f"Ask for one of: {', '.join(offered)}.", f"请使用以下格式之一：{', '.join(offered)}。")
    return best


def language(header: str) -> str:
    weights = {name: weight for name, weight in _weights(header).items() if name[:2] in ("zh", "en")}
    return max(weights, key=lambda name: weights[name])[:2] if weights else "zh"
