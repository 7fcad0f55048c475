"""Dates: `plain` ones, years of `eras`, and `uncertain` ones. `parser` tries them in turn."""
