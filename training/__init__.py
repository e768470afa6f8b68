"""Builds the starter model and fits the findings' points. See docs/accuracy.md."""
