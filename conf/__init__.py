"""Hydra configs, installed as ``rpbench.conf``."""
