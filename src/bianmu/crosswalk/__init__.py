"""A record in one profile to a record in another, with an account of every value."""
