"""Relweb: interval reviews for aircraft parts."""

__version__ = "1.1.0"
