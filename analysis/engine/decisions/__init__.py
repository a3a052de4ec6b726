"""Policies, verdicts, costs, control points and alert levels."""
