"""Which resource a record is. docs/identity.md gives the rules in words."""
