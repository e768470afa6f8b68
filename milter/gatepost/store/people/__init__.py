"""The people who use the console: their accounts, their credentials, and what they did."""
