"""Fitting: likelihood, optimisers, rank regression, Kaplan-Meier and Turnbull."""
