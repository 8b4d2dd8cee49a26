"""The asv suite. The last parameter of every class is its size."""
