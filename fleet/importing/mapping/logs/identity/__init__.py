"""Which columns name the serial, aircraft, part and position, where no header does."""
