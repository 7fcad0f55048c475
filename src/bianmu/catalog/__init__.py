"""The stored catalogue: load, remove, rebuild, link, query and search."""
