"""Records to triples: IRIs, values, nodes, edges and what they entail."""
