"""The review file: a workbook of questions, whose answers are read back as decisions."""
