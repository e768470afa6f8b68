"""Keyword categories, and the matching of them against a message's text."""
