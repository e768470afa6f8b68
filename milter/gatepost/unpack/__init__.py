"""Look inside attachments."""
