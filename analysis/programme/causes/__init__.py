"""What differs between the units of a part."""
