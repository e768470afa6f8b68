"""Who is behind a message, and how to tell their provider. Nothing here runs on the mail path."""
