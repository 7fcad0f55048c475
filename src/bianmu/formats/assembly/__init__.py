"""Labels and values into records, whatever format they came in."""
