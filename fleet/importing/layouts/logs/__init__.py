"""The layouts whose rows become events."""
