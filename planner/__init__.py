"""WASO: the most willing connected group of a given size."""
