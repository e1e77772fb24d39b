"""The SQLite file that holds one community."""
