"""Spares for the whole fleet: each part's removals, the stock they need, and when it runs short."""
