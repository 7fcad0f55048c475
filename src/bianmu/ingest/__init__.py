"""One write to a catalogue: files in, records identified and linked, and everything derived kept in step."""
