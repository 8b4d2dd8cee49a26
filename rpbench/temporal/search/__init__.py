"""The search of a recorded series for shifts, shocks and trends."""
