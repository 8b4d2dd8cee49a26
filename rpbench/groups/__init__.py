"""Whether groups of graphs differ, and where: one permutation test, for several statistics."""
