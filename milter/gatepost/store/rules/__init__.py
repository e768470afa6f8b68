"""Rules, lists, thresholds and keyword categories that are set in the console."""
