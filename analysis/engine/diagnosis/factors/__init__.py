"""Whether life depends on what is known of a unit: its base, its supplier, its batch."""
