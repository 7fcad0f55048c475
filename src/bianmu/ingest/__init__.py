"""Every write to a catalogue: files → plan → check → apply → indexes → commit. CONTRIBUTING.md has the map."""
