"""The commands that start long-running services."""
