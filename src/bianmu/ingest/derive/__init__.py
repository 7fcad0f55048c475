"""Everything that is worked out from records alone: their keys, triples and findings."""
