"""Bytes to an immutable message. Imports nothing else of ours."""
