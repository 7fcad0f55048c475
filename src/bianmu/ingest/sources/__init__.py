"""Which source a file is, where it lies, and the options that it is read with."""
