"""The syntaxes in which RDF is read, exported and served."""

from dataclasses import dataclass

import pyoxigraph as ox


@dataclass(frozen=True)
class RdfSyntax:
    name: str  # what `export --format` takes
    suffixes: tuple[str, ...]
    media_type: str
    oxigraph: ox.RdfFormat

    @property
    def suffix(self) -> str:
        """The one that is written."""
        return self.suffixes[0]


RDF_SYNTAXES = {
    syntax.name: syntax
    for syntax in (
        RdfSyntax("ttl", (".ttl",), "text/turtle", ox.RdfFormat.TURTLE),
        RdfSyntax("nt", (".nt",), "application/n-triples", ox.RdfFormat.N_TRIPLES),
        RdfSyntax("jsonld", (".jsonld",), "application/ld+json", ox.RdfFormat.JSON_LD),
        RdfSyntax("rdfxml", (".rdf", ".rdfxml"), "application/rdf+xml", ox.RdfFormat.RDF_XML),
    )
}


def rdf_syntax_for_suffix(suffix: str) -> RdfSyntax | None:
    for syntax in RDF_SYNTAXES.values():
        if suffix.lower() in syntax.suffixes:
            return syntax
    return None
