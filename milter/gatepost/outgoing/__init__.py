"""What leaves the system, and how: webhooks, syslog, and the mail that we write."""
