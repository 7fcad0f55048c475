"""Triples to findings, located in the source."""
