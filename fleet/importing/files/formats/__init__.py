"""One module for each kind of workbook. Each returns its sheets as grids."""
