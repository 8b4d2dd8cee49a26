"""Estimated distances among many graphs.

`pairs` takes two graphs at a time, as for the steps of a series. For a whole `matrix`, each graph
is solved once, with random choices that all share, and all distances follow from its features.
"""
