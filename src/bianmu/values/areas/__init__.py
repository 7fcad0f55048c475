"""Areas by GB/T 2260 and ISO 3166, and finding the one that a place lies in."""
