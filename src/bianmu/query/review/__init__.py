"""The questions that only a person can settle, each with its evidence. Only what is public is asked about."""
