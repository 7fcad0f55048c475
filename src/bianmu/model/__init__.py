"""Profiles, vocabularies, records and findings: what everything else is written in terms of."""
