"""Asking a catalogue: SPARQL, full-text search, exports and other stores."""
