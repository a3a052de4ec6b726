"""Change control: whatever lets a unit fly longer before its task needs a second person."""
