"""Matching other people's lists to what a catalogue shows in public."""
