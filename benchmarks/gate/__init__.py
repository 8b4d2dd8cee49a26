"""The regression gate. docs/architecture.md has its method."""
