"""What is known of watched mailboxes."""
