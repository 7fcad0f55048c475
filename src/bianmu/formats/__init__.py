"""Bytes to records and back: `registry.py` lists the formats, and `format.py` shows how to write one."""
