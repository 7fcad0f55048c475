"""The catalogue on disk: SQLite, which is the record, and the Oxigraph folder derived from it. All SQL is here."""
