"""Written text to typed values: one module for each kind of value."""
