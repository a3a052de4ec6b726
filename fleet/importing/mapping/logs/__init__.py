"""Working out what a log's columns hold: `mapper.map_log` takes the steps in order."""
