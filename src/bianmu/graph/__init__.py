"""Records to triples: IRIs, statements, edges and what they entail."""
