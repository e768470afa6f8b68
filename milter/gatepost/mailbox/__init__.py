"""What is done in a mailbox, whoever hosts it."""
