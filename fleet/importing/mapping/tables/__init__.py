"""Working out what a life table's columns hold: `mapper.map_life_table` takes the steps."""
