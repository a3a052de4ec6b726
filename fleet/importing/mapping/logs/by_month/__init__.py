"""Utilisation by month: which column is the month, and which figures are totals."""
