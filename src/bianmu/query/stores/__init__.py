"""Other SPARQL 1.1 stores: asking them, and pushing the graph to them."""
