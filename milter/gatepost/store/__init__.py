"""What is kept: SQL tables and their migrations, held mail, and counters in Redis."""
