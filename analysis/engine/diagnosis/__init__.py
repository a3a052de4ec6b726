"""Fit tests, the choice of family, heaping, groups and modes."""
