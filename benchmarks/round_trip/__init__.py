"""Simulated records with known lives, written as operators write them and read back.

Only `reading` and `__main__` import the product, so the truth owes nothing to the code on trial.
"""
