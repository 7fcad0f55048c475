"""One module for each command that writes to a catalogue. Each runs as one transaction."""
