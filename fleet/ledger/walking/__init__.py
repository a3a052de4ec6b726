"""The layers that `walk.Walk` is built from, each on the one before it."""
