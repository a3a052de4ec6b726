"""A log's layout: what one row stands for, and which dates and serials say so."""
