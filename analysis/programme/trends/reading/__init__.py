"""A file of repeated events: bytes to a table, its columns, its rows, and then systems."""
