"""Writing many rows whole or not at all, without holding up SQLite's other writers."""
