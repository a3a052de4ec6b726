"""Setting many parts up at once, from a form or from a parts list that was edited in Excel."""
