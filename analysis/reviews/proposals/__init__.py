"""Proposals to change an interval: their evidence, and the decisions on them."""
