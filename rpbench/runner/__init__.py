"""Sweeps: from a config to tasks, to stored results, to a report."""
