"""The model of a grammar, its validation, and diagnostics."""
