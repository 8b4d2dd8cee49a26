"""Estimates with a 95 % interval, for one graph or one pair. `intervals` has the shared rules."""
