"""Tables, in CSV or in a workbook."""
