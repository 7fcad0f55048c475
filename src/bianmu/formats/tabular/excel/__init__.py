"""Reading workbooks. A library gives the values, and the rest adds what it omits: formats, errors, what is hidden."""
