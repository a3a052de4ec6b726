"""What a log's numbers are: meters or ages, at install or at removal, and in what unit."""
