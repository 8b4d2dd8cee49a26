"""The regression gate. docs/regressions.md has its method."""
