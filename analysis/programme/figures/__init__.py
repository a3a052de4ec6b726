"""Removals and use, month by month."""
