"""The read-only server: a SPARQL endpoint, linked data, OAI-PMH and pages for people."""
