"""Storing a write's entries, publishing the result, and committing it."""
