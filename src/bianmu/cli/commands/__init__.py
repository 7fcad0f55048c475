"""One module for each command. `cli/app.py` lists them, and says how to add one."""
