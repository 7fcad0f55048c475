"""Attaching media files to records, and keeping what is shown of them in step."""
