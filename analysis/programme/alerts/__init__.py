"""Alert levels, alerts and their actions."""
