"""Trials: a random sample of serials flies to the next rung, to earn an extension."""
