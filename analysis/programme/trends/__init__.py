"""Whether a system that is repaired is getting worse."""
