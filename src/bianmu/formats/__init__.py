"""Bytes to records and back: one module for each format, its reader and writer together."""
