"""Which resource each incoming record is. `plan.py` puts it together, and `rules.py` has all the guesses."""
