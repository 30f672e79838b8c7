"""The SQLite file: its schema, migrations and every query."""
