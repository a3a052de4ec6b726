"""Results as sentences. Nothing below this package words a result."""
