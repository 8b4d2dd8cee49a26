"""Figures, tables and pages. This folder knows nothing of experiments."""
