"""Estimated distances among many graphs, from random choices that all the graphs share.

Each graph is solved once and leaves a short vector of features, and all distances follow from
those. The graphs are given as a function from a number to a `Graph` on the labels of all.
"""
