# Chosen from the graph and the number of right-hand sides, with fallbacks.
name: auto
