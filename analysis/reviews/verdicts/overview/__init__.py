"""What the records show about each part, whether or not it is set up."""
