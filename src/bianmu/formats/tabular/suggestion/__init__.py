"""A mapping for a sheet with its own columns, from its headers and from what its cells hold."""
