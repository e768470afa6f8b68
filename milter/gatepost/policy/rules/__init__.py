"""Apply the site's own rules to a message."""
