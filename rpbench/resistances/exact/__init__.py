"""Exact resistances and RP distances, each checked against its estimated rounding error."""
