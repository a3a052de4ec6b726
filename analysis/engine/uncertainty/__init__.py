"""Bounds, profile likelihoods and the bootstrap."""
