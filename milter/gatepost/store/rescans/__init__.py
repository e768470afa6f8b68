"""Queued rescans: how far each has got, and what it found."""
