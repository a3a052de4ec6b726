"""Events that recur on systems which are repaired and go on."""
