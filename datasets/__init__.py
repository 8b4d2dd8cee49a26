"""Manifests of real networks, installed as ``rpbench.datasets``."""
