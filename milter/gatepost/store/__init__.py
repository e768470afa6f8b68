"""What is kept: SQL tables and their migrations, the quarantine's files, and counters in Redis."""
