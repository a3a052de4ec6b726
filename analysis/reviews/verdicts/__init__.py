"""The automatic review of every part, and its monitoring."""
